#include "src/rays/build_input.hpp"

#include "base/error.hpp"
#include "base/format/format.hpp"
#include "scoria/address.hpp"
#include "src/engine/routine_finder.hpp"

#include <algorithm>

namespace scoria {
namespace {

using hierarchy::Kind;

Kind kindOf(const VkAccelerationStructureGeometryKHR& geometry) {
    if (geometry.geometryType == VK_GEOMETRY_TYPE_INSTANCES_KHR) {
        return Kind::Instances;
    }
    return geometry.geometryType == VK_GEOMETRY_TYPE_AABBS_KHR ? Kind::Boxes : Kind::Triangles;
}

const std::byte* bytesAt(VkDeviceOrHostAddressConstKHR address, uint64_t offsetBytes) {
    return hostAddress(address.deviceAddress + offsetBytes);
}

void transform(const VkTransformMatrixKHR& by, jit::TriangleCorners& corners) {
    const jit::TriangleCorners given = corners;
    for (size_t i = 0; i < corners.size(); ++i) {
        const float* row = by.matrix[i % 3];
        const float* corner = &given[i - i % 3];
        corners[i] = row[0] * corner[0] + row[1] * corner[1] + row[2] * corner[2] + row[3];
    }
}

/// A matrix with no inverse gives numbers that are not finite, and so an instance that no ray enters.
void invert(const float (&m)[3][4], float (&inverse)[4][4]) {
    const auto cofactor = [&](size_t row, size_t column) {
        const float* a = m[(row + 1) % 3];
        const float* b = m[(row + 2) % 3];
        return double{a[(column + 1) % 3]} * b[(column + 2) % 3] - double{a[(column + 2) % 3]} * b[(column + 1) % 3];
    };
    const double scale = 1 / (m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2));
    for (size_t i = 0; i < 3; ++i) {
        double shift = 0;
        for (size_t j = 0; j < 3; ++j) {
            const double value = cofactor(j, i) * scale;
            inverse[j][i] = static_cast<float>(value);
            shift -= value * m[j][3];
        }
        inverse[3][i] = static_cast<float>(shift);
    }
}

} // namespace

Kind kindOf(const StructureBuild& build) {
    if (build.geometries.empty()) {
        return build.isTopLevel ? Kind::Instances : Kind::Triangles;
    }
    return kindOf(build.geometries[0]);
}

BuildInput::BuildInput(Engine& engine, const StructureBuild& build) : build_(build), kind_(kindOf(build)) {
    for (uint32_t geometry = 0; geometry < build.geometries.size(); ++geometry) {
        if (kindOf(build.geometries[geometry]) != kind_ || (kind_ == Kind::Instances && geometry != 0)) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                        "an acceleration structure holds triangles, or boxes, or one geometry of instances");
        }
        ranges_.push_back(readUnaligned<VkAccelerationStructureBuildRangeInfoKHR>(
            build.ranges, uint64_t{geometry} * build.rangeStrideBytes));
        const uint32_t total = ranges_.back().primitiveCount;
        requireRange("primitives of an acceleration structure", count(), total, hierarchy::kMaxPrimitives);
        starts_.push_back(count() + total);
        for (uint32_t first = 0; first < total; first += kChunkPrimitives) {
            chunks_.push_back({{geometry, first}, std::min(total - first, kChunkPrimitives)});
        }
    }
    if (kind_ == Kind::Triangles) {
        findRoutines(engine);
    }
}

BuildInput::Place BuildInput::placeOf(uint32_t number) const {
    const auto geometry = static_cast<uint32_t>(std::ranges::upper_bound(starts_, number) - starts_.begin() - 1);
    return {geometry, number - starts_[geometry]};
}

void BuildInput::findRoutines(Engine& engine) {
    RoutineFinder finder(engine);
    routines_.resize(ranges_.size());
    for (size_t geometry = 0; geometry < ranges_.size(); ++geometry) {
        const VkAccelerationStructureGeometryTrianglesDataKHR& data = build_.geometries[geometry].geometry.triangles;
        if (ranges_[geometry].primitiveCount == 0) {
            continue;
        }
        if (!formatInfo(data.vertexFormat).isColor()) {
            throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "an acceleration structure cannot have vertices of that format");
        }
        // VkAccelerationStructureGeometryTrianglesDataKHR: no vertex is past maxVertex.
        const bool isFar = (data.maxVertex + uint64_t{1}) * data.vertexStride > INT32_MAX ||
                           ranges_[geometry].primitiveCount > INT32_MAX / (3 * sizeof(uint32_t));
        routines_[geometry] =
            finder.find(jit::TriangleFetchKey{data.vertexFormat, indexBytesOf(data.indexType), isFar ? 1U : 0U});
        routines_[geometry].expect(ranges_[geometry].primitiveCount / kLanes);
    }
}

void BuildInput::fetchTriangles(std::span<const Place> places, Triangles& triangles) const {
    for (auto first = places.begin(); first != places.end();) {
        const auto last =
            std::find_if(first, places.end(), [&](Place place) { return place.geometry != first->geometry; });
        fetchOfOneGeometry({first, last}, &triangles[first - places.begin()]);
        first = last;
    }
}

void BuildInput::fetchOfOneGeometry(std::span<const Place> places, jit::TriangleCorners* triangles) const {
    const uint32_t geometry = places[0].geometry;
    const VkAccelerationStructureGeometryTrianglesDataKHR& data = build_.geometries[geometry].geometry.triangles;
    const VkAccelerationStructureBuildRangeInfoKHR& range = ranges_[geometry];
    const uint64_t vertexOffsetBytes =
        range.firstVertex * data.vertexStride + (data.indexType == VK_INDEX_TYPE_NONE_KHR ? range.primitiveOffset : 0);
    const jit::TriangleFetchWork work = {.places = places.data(),
                                         .vertices = bytesAt(data.vertexData, vertexOffsetBytes),
                                         .indices = bytesAt(data.indexData, range.primitiveOffset),
                                         .strideBytes = static_cast<uint32_t>(data.vertexStride),
                                         .corners = triangles,
                                         .count = static_cast<uint32_t>(places.size())};
    for (const Place place : places) {
        __builtin_prefetch(work.indices + uint64_t{3} * indexBytesOf(data.indexType) * place.primitive);
    }
    jit::Scratch scratch;
    routines_[geometry].run({}, work, (work.count + kLanes - 1) / kLanes, scratch);
    if (data.transformData.deviceAddress != 0) {
        const auto matrix = readUnaligned<VkTransformMatrixKHR>(bytesAt(data.transformData, range.transformOffset));
        std::for_each_n(triangles, work.count, [&](jit::TriangleCorners& corners) { transform(matrix, corners); });
    }
}

hierarchy::Box BuildInput::box(Place place) const {
    const VkAccelerationStructureGeometryAabbsDataKHR& data = build_.geometries[place.geometry].geometry.aabbs;
    const auto given = readUnaligned<VkAabbPositionsKHR>(bytesAt(data.data, ranges_[place.geometry].primitiveOffset),
                                                         place.primitive * data.stride);
    return {hierarchy::Point{given.minX, given.minY, given.minZ, 0},
            hierarchy::Point{given.maxX, given.maxY, given.maxZ, 0}};
}

InstanceRecord BuildInput::instance(Place place) const {
    using Given = VkAccelerationStructureInstanceKHR;
    const VkAccelerationStructureGeometryInstancesDataKHR& data = build_.geometries[0].geometry.instances;
    const std::byte* array = bytesAt(data.data, ranges_[0].primitiveOffset);
    const auto given = readUnaligned<Given>(
        data.arrayOfPointers != VK_FALSE
            ? hostAddress(readUnaligned<VkDeviceAddress>(array, place.primitive * sizeof(VkDeviceAddress)))
            : array + place.primitive * sizeof(Given));
    InstanceRecord record = {};
    record.reference = given.accelerationStructureReference;
    record.structure = record.reference != 0 ? build_.resolve(record.reference) : nullptr;
    record.mask = given.mask;
    record.flags = given.flags;
    record.id = place.primitive;
    record.customIndex = given.instanceCustomIndex;
    record.recordOffset = given.instanceShaderBindingTableRecordOffset;
    std::memcpy(record.objectToWorld, given.transform.matrix, sizeof(record.objectToWorld));
    invert(given.transform.matrix, record.worldToObject);
    return record;
}

} // namespace scoria
