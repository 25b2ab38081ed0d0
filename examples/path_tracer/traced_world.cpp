#include "path_tracer/traced_world.hpp"

#include "glass.rchit.h"
#include "leaf.rahit.h"
#include "matte.rchit.h"
#include "metal.rchit.h"
#include "path.rgen.h"
#include "sky.rmiss.h"

namespace scoria::harness {
namespace {

constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;

/// As world.glsl has it.
struct BodyRecord {
    vec3 tint;
    uint32_t firstIndex;
};

} // namespace

RayShaders pathShaders() {
    return {kPathRgen, {kSkyRmiss}, {{kMatteRchit}, {kMetalRchit}, {kGlassRchit}, {kMatteRchit, kLeafRahit}}};
}

TracedWorld::TracedWorld(const Device& device, const World& world, const View& view,
                         VkBuildAccelerationStructureFlagsKHR meshFlags)
    : view_(view), pixels_(device, sizeof(Rgba8) * view.extent.width * view.extent.height),
      layout_(device, {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, kStorage, kStorage, kStorage, kStorage}) {
    Mesh all;
    std::vector<uint32_t> firstIndices;
    for (const Mesh& mesh : world.meshes) {
        firstIndices.push_back(count(all.indices));
        for (const uint32_t index : mesh.indices) {
            all.indices.push_back(count(all.vertices) + index);
        }
        all.vertices.insert(all.vertices.end(), mesh.vertices.begin(), mesh.vertices.end());
    }
    const Buffer& vertices = buffers_.emplace_back(device, all.vertices);
    const Buffer& indices = buffers_.emplace_back(device, all.indices);
    for (size_t number = 0; number < world.meshes.size(); ++number) {
        Geometry geometry = Geometry::ofTriangles(vertices, sizeof(Vertex), &indices);
        geometry.range = {count(world.meshes[number].indices) / 3, firstIndices[number] * uint32_t{sizeof(uint32_t)}};
        meshes_.emplace_back(device, std::vector{geometry}, meshFlags);
    }

    std::vector<VkAccelerationStructureInstanceKHR> instances;
    std::vector<BodyRecord> records;
    for (const Body& body : world.bodies) {
        instances.push_back(
            meshes_.at(body.mesh).instance(body.objectToWorld, count(records), static_cast<uint32_t>(body.finish)));
        instances.back().flags = body.finish == Finish::Leaf ? VK_GEOMETRY_INSTANCE_FORCE_NO_OPAQUE_BIT_KHR : 0;
        records.push_back({body.tint, firstIndices[body.mesh]});
    }
    const Structure& top =
        instances_.emplace(device, std::vector{Geometry::ofInstances(buffers_.emplace_back(device, instances))});
    set_ = layout_.createSet({Resource(top), pixels_, vertices, indices, buffers_.emplace_back(device, records)});
}

void TracedWorld::bind(VkCommandBuffer commands, VkPipelineBindPoint point) const {
    layout_.bind(commands, set_, point);
    layout_.push(commands, view_);
}

} // namespace scoria::harness
