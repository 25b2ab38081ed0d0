#include "common/rays.hpp"

#include "common/shader_stages.hpp"

#include <numeric>

namespace scoria::harness {
namespace {

/// The most that any device asks of scratch memory and of tables.
constexpr VkDeviceSize kAlignment = 256;
constexpr VkDeviceSize kHandleBytes = 32;
constexpr VkDeviceSize kRecordBytes = 64;

VkDeviceAddress aligned(VkDeviceAddress address) {
    return (address + kAlignment - 1) / kAlignment * kAlignment;
}

Geometry opaque(VkGeometryTypeKHR type, const VkAccelerationStructureGeometryDataKHR& data, VkDeviceSize count) {
    return {{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR, nullptr, type, data, VK_GEOMETRY_OPAQUE_BIT_KHR},
            {static_cast<uint32_t>(count)}};
}

} // namespace

std::vector<Extension> rayExtensions() {
    return {VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME,
            {VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME,
             VkPhysicalDeviceAccelerationStructureFeaturesKHR{
                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR, nullptr, VK_TRUE}},
            {VK_KHR_RAY_QUERY_EXTENSION_NAME,
             VkPhysicalDeviceRayQueryFeaturesKHR{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR, nullptr,
                                                 VK_TRUE}},
            {VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME,
             VkPhysicalDeviceRayTracingPipelineFeaturesKHR{
                 VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR, nullptr, VK_TRUE}}};
}

Geometry Geometry::ofTriangles(const Buffer& vertices, uint32_t strideBytes, const Buffer* indices) {
    const auto vertexCount = static_cast<uint32_t>(vertices.size() / strideBytes);
    return opaque(VK_GEOMETRY_TYPE_TRIANGLES_KHR,
                  {.triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                                 .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT,
                                 .vertexData = {vertices.address()},
                                 .vertexStride = strideBytes,
                                 .maxVertex = vertexCount - 1,
                                 .indexType = indices != nullptr ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_NONE_KHR,
                                 .indexData = {indices != nullptr ? indices->address() : 0}}},
                  (indices != nullptr ? indices->size() / sizeof(uint32_t) : vertexCount) / 3);
}

Geometry Geometry::ofBoxes(const Buffer& boxes) {
    return opaque(VK_GEOMETRY_TYPE_AABBS_KHR,
                  {.aabbs = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                             nullptr,
                             {boxes.address()},
                             sizeof(VkAabbPositionsKHR)}},
                  boxes.size() / sizeof(VkAabbPositionsKHR));
}

Geometry Geometry::ofInstances(const Buffer& instances) {
    return opaque(VK_GEOMETRY_TYPE_INSTANCES_KHR,
                  {.instances = {VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                 nullptr,
                                 VK_FALSE,
                                 {instances.address()}}},
                  instances.size() / sizeof(VkAccelerationStructureInstanceKHR));
}

Structure::Structure(const Device& device, const std::vector<Geometry>& geometries,
                     VkBuildAccelerationStructureFlagsKHR flags)
    : device_(&device) {
    std::vector<uint32_t> counts;
    for (const Geometry& geometry : geometries) {
        geometries_.push_back(geometry.data);
        ranges_.push_back(geometry.range);
        counts.push_back(geometry.range.primitiveCount);
    }
    const bool isTop = geometries_.at(0).geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR;
    info_.type = isTop ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
    info_.flags = flags;
    info_.geometryCount = count(geometries_);
    info_.pGeometries = geometries_.data();
    VkAccelerationStructureBuildSizesInfoKHR sizes{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_SIZES_INFO_KHR};
    device.function<PFN_vkGetAccelerationStructureBuildSizesKHR>("vkGetAccelerationStructureBuildSizesKHR")(
        device, VK_ACCELERATION_STRUCTURE_BUILD_TYPE_DEVICE_KHR, &info_, counts.data(), &sizes);
    create(sizes.accelerationStructureSize);
    scratch_ = std::make_unique<Buffer>(device, std::max(sizes.buildScratchSize, sizes.updateScratchSize) + kAlignment);
    info_.scratchData.deviceAddress = aligned(scratch_->address());
    device.run([&](VkCommandBuffer commands) { build(commands, VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR); });
}

Structure::Structure(const Device& device, VkAccelerationStructureTypeKHR type, VkDeviceSize sizeBytes)
    : device_(&device) {
    info_.type = type;
    create(sizeBytes);
}

void Structure::create(VkDeviceSize sizeBytes) {
    memory_ = std::make_unique<Buffer>(*device_, sizeBytes);
    structure_ =
        device_->create(device_->function<PFN_vkCreateAccelerationStructureKHR>("vkCreateAccelerationStructureKHR"),
                        device_->function<PFN_vkDestroyAccelerationStructureKHR>("vkDestroyAccelerationStructureKHR"),
                        {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                         .buffer = *memory_,
                         .size = sizeBytes,
                         .type = info_.type});
}

VkDeviceAddress Structure::address() const {
    const VkAccelerationStructureDeviceAddressInfoKHR info{
        VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, nullptr, structure_};
    return device_->function<PFN_vkGetAccelerationStructureDeviceAddressKHR>(
        "vkGetAccelerationStructureDeviceAddressKHR")(*device_, &info);
}

VkAccelerationStructureInstanceKHR Structure::instance(const mat4& objectToWorld, uint32_t customIndex,
                                                       uint32_t hitGroup) const {
    constexpr uint32_t k24Bits = 0xffffff;
    VkAccelerationStructureInstanceKHR instance{{}, customIndex & k24Bits, 0xff, hitGroup & k24Bits, 0, address()};
    const mat4 rows = glm::transpose(objectToWorld);
    std::memcpy(&instance.transform, &rows, sizeof instance.transform);
    return instance;
}

void Structure::build(VkCommandBuffer commands, VkBuildAccelerationStructureModeKHR mode) const {
    VkAccelerationStructureBuildGeometryInfoKHR info = info_;
    info.mode = mode;
    info.srcAccelerationStructure =
        mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR ? *structure_.pointer() : VK_NULL_HANDLE;
    info.dstAccelerationStructure = structure_;
    const VkAccelerationStructureBuildRangeInfoKHR* ranges = ranges_.data();
    device_->function<PFN_vkCmdBuildAccelerationStructuresKHR>("vkCmdBuildAccelerationStructuresKHR")(commands, 1,
                                                                                                      &info, &ranges);
    barrier(commands);
}

RayPipeline::RayPipeline(const Device& device, const Layout& layout, const RayShaders& shaders) : device_(&device) {
    ShaderStages stages(device, {});
    const auto add = [&](VkShaderStageFlagBits stage, Spirv code) {
        stages.add(stage, code);
        return code.empty() ? VK_SHADER_UNUSED_KHR : count(stages.infos()) - 1;
    };
    std::vector<VkRayTracingShaderGroupCreateInfoKHR> groups;
    const auto addGeneral = [&](VkShaderStageFlagBits stage, const std::vector<Spirv>& codes) {
        for (const Spirv code : codes) {
            groups.push_back({VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR, nullptr,
                              VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR, add(stage, code), VK_SHADER_UNUSED_KHR,
                              VK_SHADER_UNUSED_KHR, VK_SHADER_UNUSED_KHR});
        }
    };
    addGeneral(VK_SHADER_STAGE_RAYGEN_BIT_KHR, {shaders.generation});
    addGeneral(VK_SHADER_STAGE_MISS_BIT_KHR, shaders.misses);
    for (const HitGroup& group : shaders.hits) {
        groups.push_back({VK_STRUCTURE_TYPE_RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR, nullptr,
                          group.intersection.empty() ? VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR
                                                     : VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR,
                          VK_SHADER_UNUSED_KHR, add(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, group.closestHit),
                          add(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, group.anyHit),
                          add(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, group.intersection)});
    }
    addGeneral(VK_SHADER_STAGE_CALLABLE_BIT_KHR, shaders.callables);
    const VkRayTracingPipelineCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_RAY_TRACING_PIPELINE_CREATE_INFO_KHR,
                                                 .stageCount = count(stages.infos()),
                                                 .pStages = stages.infos().data(),
                                                 .groupCount = count(groups),
                                                 .pGroups = groups.data(),
                                                 .maxPipelineRayRecursionDepth = shaders.recursionDepth,
                                                 .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(device.function<PFN_vkCreateRayTracingPipelinesKHR>("vkCreateRayTracingPipelinesKHR")(
              device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
          "create a ray tracing pipeline");
    pipeline_ = device.own(pipeline, vkDestroyPipeline);
    fillTables({1, count(shaders.misses), count(shaders.hits), count(shaders.callables)});
}

void RayPipeline::fillTables(const std::array<uint32_t, 4>& recordCounts) {
    records_ = std::make_unique<Buffer>(
        *device_, kRecordBytes * std::accumulate(recordCounts.begin(), recordCounts.end(), 0U) + kAlignment);
    const auto getHandles =
        device_->function<PFN_vkGetRayTracingShaderGroupHandlesKHR>("vkGetRayTracingShaderGroupHandlesKHR");
    VkDeviceAddress next = aligned(records_->address());
    uint32_t group = 0;
    for (size_t table = 0; table < tables_.size(); ++table) {
        tables_[table] = {recordCounts[table] != 0 ? next : 0, kRecordBytes, kRecordBytes * recordCounts[table]};
        for (uint32_t number = 0; number < recordCounts[table]; ++number, next += kRecordBytes) {
            std::byte* record = &records_->as<std::byte>()[next - records_->address()];
            check(getHandles(*device_, pipeline_, group++, 1, kHandleBytes, record), "get a shader group's handle");
            std::memcpy(record + kHandleBytes, &number, sizeof number);
        }
    }
}

void RayPipeline::trace(VkCommandBuffer commands, VkExtent2D extent) const {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, pipeline_);
    const auto& [generation, misses, hits, callables] = tables_;
    device_->function<PFN_vkCmdTraceRaysKHR>("vkCmdTraceRaysKHR")(commands, &generation, &misses, &hits, &callables,
                                                                  extent.width, extent.height, 1);
}

} // namespace scoria::harness
