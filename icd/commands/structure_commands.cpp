// Builds and copies of acceleration structures. Each is described once, and then recorded or else run on the host.
#include "icd/commands/recording.hpp"
#include "icd/core/deferred_operation.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/acceleration_structure.hpp"
#include "src/engine/engine.hpp"
#include "src/rays/build.hpp"

#include <numeric>

namespace scoria {
namespace {

using BuildInfo = VkAccelerationStructureBuildGeometryInfoKHR;
using Geometry = VkAccelerationStructureGeometryKHR;
using Range = VkAccelerationStructureBuildRangeInfoKHR;

const std::byte* resolveOnDevice(uint64_t reference) {
    return hostAddress(reference);
}

const std::byte* resolveOnHost(uint64_t reference) {
    return addressOf(reinterpret_cast<VkAccelerationStructureKHR>(reference));
}

std::vector<Geometry> geometriesOf(const BuildInfo& info) {
    std::vector<Geometry> geometries(info.geometryCount);
    for (uint32_t i = 0; i < info.geometryCount; ++i) {
        geometries[i] = info.pGeometries != nullptr ? info.pGeometries[i] : *info.ppGeometries[i];
    }
    return geometries;
}

bool isTopLevel(const BuildInfo& info) {
    return info.type == VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR;
}

StructureBuild describe(const BuildInfo& info, std::span<const Geometry> geometries, const void* ranges,
                        uint32_t rangeStrideBytes, hierarchy::Resolver resolve) {
    const bool isUpdate = info.mode == VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR;
    return {.isTopLevel = isTopLevel(info),
            .geometries = geometries,
            .ranges = static_cast<const std::byte*>(ranges),
            .rangeStrideBytes = rangeStrideBytes,
            .source = isUpdate ? bytesOf(info.srcAccelerationStructure).data() : nullptr,
            .destination = bytesOf(info.dstAccelerationStructure),
            .scratch = hostAddress(info.scratchData.deviceAddress),
            .resolve = resolve};
}

void recordBuild(CommandList& commands, const BuildInfo& info, const void* ranges, uint32_t rangeStrideBytes) {
    const std::vector<Geometry> geometries = geometriesOf(info);
    commands.record(command::BuildStructure{
        describe(info, commands.copyAll(std::span(geometries)), ranges, rangeStrideBytes, resolveOnDevice)});
}

StructureCopy describe(const VkCopyAccelerationStructureInfoKHR& info) {
    // A structure has no spare room inside it, so a clone is compact.
    return {VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR, bytesOf(info.src).data(), bytesOf(info.dst)};
}

StructureCopy describe(const VkCopyAccelerationStructureToMemoryInfoKHR& info) {
    return {VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR,
            bytesOf(info.src).data(),
            {hostAddress(info.dst.deviceAddress), 0},
            structureVersion()};
}

StructureCopy describe(const VkCopyMemoryToAccelerationStructureInfoKHR& info, hierarchy::Resolver resolve) {
    return {VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR, hostAddress(info.src.deviceAddress), bytesOf(info.dst),
            structureVersion(), resolve};
}

} // namespace

void api::vkGetAccelerationStructureBuildSizesKHR(VkDevice /*device*/,
                                                  VkAccelerationStructureBuildTypeKHR /*buildType*/,
                                                  const BuildInfo* info, const uint32_t* maxCounts,
                                                  VkAccelerationStructureBuildSizesInfoKHR* sizes) {
    const std::vector<Geometry> geometries = geometriesOf(*info);
    findBuildSizes({isTopLevel(*info), geometries},
                   std::accumulate(maxCounts, maxCounts + geometries.size(), uint64_t{0}), *sizes);
}

void api::vkCmdBuildAccelerationStructuresKHR(VkCommandBuffer commandBuffer, uint32_t count, const BuildInfo* infos,
                                              const Range* const* ranges) {
    CommandList& commands = commandsOf(commandBuffer);
    for (uint32_t i = 0; i < count; ++i) {
        const std::span given(infos[i].geometryCount != 0 ? ranges[i] : nullptr, infos[i].geometryCount);
        recordBuild(commands, infos[i], commands.copyAll(given).data(), sizeof(Range));
    }
}

void api::vkCmdBuildAccelerationStructuresIndirectKHR(VkCommandBuffer commandBuffer, uint32_t count,
                                                      const BuildInfo* infos, const VkDeviceAddress* ranges,
                                                      const uint32_t* strides, const uint32_t* const* /*maxCounts*/) {
    for (uint32_t i = 0; i < count; ++i) {
        recordBuild(commandsOf(commandBuffer), infos[i], hostAddress(ranges[i]), strides[i]);
    }
}

VkResult api::vkBuildAccelerationStructuresKHR(VkDevice device, VkDeferredOperationKHR operation, uint32_t count,
                                               const BuildInfo* infos, const Range* const* ranges) {
    Engine& engine = Device::from(device)->engine();
    for (uint32_t i = 0; i < count; ++i) {
        const std::vector<Geometry> geometries = geometriesOf(infos[i]);
        buildStructure(
            engine, engine.hostWorkers,
            describe(infos[i], geometries, geometries.empty() ? nullptr : ranges[i], sizeof(Range), resolveOnHost));
    }
    return doneAtOnce(operation);
}

void api::vkCmdCopyAccelerationStructureKHR(VkCommandBuffer commandBuffer,
                                            const VkCopyAccelerationStructureInfoKHR* info) {
    commandsOf(commandBuffer).record(command::CopyStructure{describe(*info)});
}

void api::vkCmdCopyAccelerationStructureToMemoryKHR(VkCommandBuffer commandBuffer,
                                                    const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
    commandsOf(commandBuffer).record(command::CopyStructure{describe(*info)});
}

void api::vkCmdCopyMemoryToAccelerationStructureKHR(VkCommandBuffer commandBuffer,
                                                    const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
    commandsOf(commandBuffer).record(command::CopyStructure{describe(*info, resolveOnDevice)});
}

VkResult api::vkCopyAccelerationStructureKHR(VkDevice /*device*/, VkDeferredOperationKHR operation,
                                             const VkCopyAccelerationStructureInfoKHR* info) {
    describe(*info).run();
    return doneAtOnce(operation);
}

VkResult api::vkCopyAccelerationStructureToMemoryKHR(VkDevice /*device*/, VkDeferredOperationKHR operation,
                                                     const VkCopyAccelerationStructureToMemoryInfoKHR* info) {
    describe(*info).run();
    return doneAtOnce(operation);
}

VkResult api::vkCopyMemoryToAccelerationStructureKHR(VkDevice /*device*/, VkDeferredOperationKHR operation,
                                                     const VkCopyMemoryToAccelerationStructureInfoKHR* info) {
    describe(*info, resolveOnHost).run();
    return doneAtOnce(operation);
}

} // namespace scoria
