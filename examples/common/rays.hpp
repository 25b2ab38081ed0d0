// Acceleration structures, and ray tracing pipelines with their shader binding tables.
#pragma once

#include "common/maths.hpp"
#include "common/pipeline.hpp"

#include <array>
#include <memory>

namespace scoria::harness {

/// For ray queries and for pipelines.
std::vector<Extension> rayExtensions();

/// One geometry. Its buffers must live until the last build from it has run.
struct Geometry {
    /// Each vertex starts with three floats. Without `indices`, which have 32 bits, vertices are taken in order.
    static Geometry ofTriangles(const Buffer& vertices, uint32_t strideBytes, const Buffer* indices = nullptr);
    static Geometry ofBoxes(const Buffer& boxes);
    static Geometry ofInstances(const Buffer& instances);

    VkAccelerationStructureGeometryKHR data;
    VkAccelerationStructureBuildRangeInfoKHR range;
};

class Structure {
public:
    /// Builds it. Geometries are opaque unless their flags have been changed.
    Structure(const Device& device, const std::vector<Geometry>& geometries,
              VkBuildAccelerationStructureFlagsKHR flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR);
    /// Room to copy one into.
    Structure(const Device& device, VkAccelerationStructureTypeKHR type, VkDeviceSize sizeBytes);

    operator VkAccelerationStructureKHR() const { return structure_; }
    const Buffer& memory() const { return *memory_; }
    VkDeviceAddress address() const;
    VkAccelerationStructureInstanceKHR instance(const mat4& objectToWorld = mat4(1), uint32_t customIndex = 0,
                                                uint32_t hitGroup = 0) const;

    /// Builds it again, or updates it, from what its geometries' buffers then hold.
    void build(VkCommandBuffer commands, VkBuildAccelerationStructureModeKHR mode) const;

private:
    void create(VkDeviceSize sizeBytes);

    const Device* device_;
    std::vector<VkAccelerationStructureGeometryKHR> geometries_;
    std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges_;
    VkAccelerationStructureBuildGeometryInfoKHR info_{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR};
    std::unique_ptr<Buffer> memory_;
    std::unique_ptr<Buffer> scratch_;
    Owned<VkAccelerationStructureKHR> structure_;
};

struct HitGroup {
    Spirv closestHit;
    Spirv anyHit;
    Spirv intersection; ///< For boxes.
};

struct RayShaders {
    Spirv generation;
    std::vector<Spirv> misses;
    std::vector<HitGroup> hits;
    std::vector<Spirv> callables;
    uint32_t recursionDepth = 1;
};

/// Each table has a record for each of its shaders or groups, in order. The record's data is its number in the table.
class RayPipeline {
public:
    RayPipeline(const Device& device, const Layout& layout, const RayShaders& shaders);

    operator VkPipeline() const { return pipeline_; }
    /// Binds the pipeline, and traces.
    void trace(VkCommandBuffer commands, VkExtent2D extent) const;

private:
    void fillTables(const std::array<uint32_t, 4>& recordCounts);

    const Device* device_;
    Owned<VkPipeline> pipeline_;
    std::unique_ptr<Buffer> records_;
    std::array<VkStridedDeviceAddressRegionKHR, 4> tables_{};
};

} // namespace scoria::harness
