// What builds of acceleration structures and traces of rays are given.
#pragma once

#include "src/hierarchy/copies.hpp"
#include "src/state/graphics_state.hpp"

#include <unordered_map>
#include <vector>

namespace scoria {

struct StructureBuild {
    bool isTopLevel = false;
    std::span<const VkAccelerationStructureGeometryKHR> geometries;
    /// A VkAccelerationStructureBuildRangeInfoKHR for each geometry, which is read when the build runs.
    const std::byte* ranges = nullptr;
    uint32_t rangeStrideBytes = 0;
    const std::byte* source = nullptr; ///< The structure to update, or null for a new one.
    std::span<std::byte> destination;
    std::byte* scratch = nullptr;
    hierarchy::Resolver resolve = nullptr;
};

struct StructureCopy {
    void run() const {
        switch (mode) {
        case VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR: hierarchy::serialize(from, to.data(), version); break;
        case VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR:
            hierarchy::deserialize(from, to, version, resolve);
            break;
        default: hierarchy::copy(from, to);
        }
    }

    VkCopyAccelerationStructureModeKHR mode;
    const std::byte* from;
    std::span<std::byte> to; ///< Of no known size if it is to be serialised data.
    hierarchy::Version version = {};
    hierarchy::Resolver resolve = nullptr;
};

/// A shader group's handle. It names each shader by its hash, so it is the same in a library and in what links that.
/// Zero names none.
struct GroupHandle {
    uint64_t main = 0; ///< The general or the closest-hit shader.
    uint64_t anyHit = 0;
    uint64_t intersection = 0;
    uint64_t reserved = 0;
};

struct RayPipeline {
    std::vector<std::shared_ptr<const jit::Shader>> shaders;
    std::unordered_map<uint64_t, uint32_t> shaderNumbers; ///< By what handles call them.
    std::vector<GroupHandle> groups;
    std::shared_ptr<jit::CodeStore> codeStore;
    uint32_t rayFlags = 0; ///< Those that all its traces have.
    uint32_t pushConstantBytes = 0;
};

/// The four shader binding tables, and the size of the launch.
using RayGrid = VkTraceRaysIndirectCommand2KHR;
/// Without the padding at its end.
inline constexpr size_t kRayGridBytes = offsetof(RayGrid, width) + sizeof(VkTraceRaysIndirectCommandKHR);

} // namespace scoria
