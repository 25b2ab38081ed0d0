#include "src/rays/binding_tables.hpp"

#include "jit/shader/shader.hpp"
#include "scoria/address.hpp"
#include "src/checks/bounds_reporter.hpp"

namespace scoria {

static_assert(sizeof(GroupHandle) == kGroupHandleBytes);

BindingTables::BindingTables(const RayPipeline& pipeline, const RayGrid& grid, BoundsReporter* bounds)
    : pipeline_(pipeline), bounds_(bounds),
      generation_{"ray generation", {grid.raygenShaderRecordAddress, 0, grid.raygenShaderRecordSize}},
      miss_{"miss",
            {grid.missShaderBindingTableAddress, grid.missShaderBindingTableStride, grid.missShaderBindingTableSize}},
      hit_{"hit",
           {grid.hitShaderBindingTableAddress, grid.hitShaderBindingTableStride, grid.hitShaderBindingTableSize}},
      callable_{"callable",
                {grid.callableShaderBindingTableAddress, grid.callableShaderBindingTableStride,
                 grid.callableShaderBindingTableSize}} {}

const BindingTables::Table& BindingTables::tableOf(VkShaderStageFlagBits stage) const {
    switch (stage) {
    case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return generation_;
    case VK_SHADER_STAGE_MISS_BIT_KHR: return miss_;
    case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return callable_;
    default: return hit_;
    }
}

BoundShader BindingTables::read(VkShaderStageFlagBits stage, uint64_t index) const {
    const auto& [tableName, region] = tableOf(stage);
    if (region.deviceAddress == 0) {
        return {};
    }
    // GPUs do not read a table's size, so programs that get it wrong work there. Only a check holds them to it.
    if (bounds_ != nullptr && index * region.stride + kGroupHandleBytes > region.size) {
        bounds_->note(BoundsReporter::RecordFault{tableName, index, region.size, region.stride});
        return {};
    }
    const std::byte* record = hostAddress(region.deviceAddress + index * region.stride);
    const auto handle = readUnaligned<GroupHandle>(record);
    const uint64_t name = stage == VK_SHADER_STAGE_ANY_HIT_BIT_KHR        ? handle.anyHit
                          : stage == VK_SHADER_STAGE_INTERSECTION_BIT_KHR ? handle.intersection
                                                                          : handle.main;
    const auto found = pipeline_.shaderNumbers.find(name);
    if (found == pipeline_.shaderNumbers.end() || pipeline_.shaders[found->second]->info().stage != stage) {
        return {};
    }
    return {found->second, record + kGroupHandleBytes};
}

} // namespace scoria
