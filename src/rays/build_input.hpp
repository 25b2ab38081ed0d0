// The primitives of one build, as the application gives them. They are numbered through all its geometries.
#pragma once

#include "jit/stages/rays/triangle_fetch.hpp"
#include "src/hierarchy/box.hpp"
#include "src/hierarchy/structure.hpp"
#include "src/state/ray_state.hpp"

namespace scoria {

struct Engine;

hierarchy::Kind kindOf(const StructureBuild& build);

class BuildInput {
public:
    static constexpr uint32_t kChunkPrimitives = 1024;

    using Place = jit::PrimitivePlace;
    /// With room for the spare lanes of the last batch.
    using Triangles = std::array<jit::TriangleCorners, kChunkPrimitives + kLanes>;
    /// Primitives of one geometry, few enough for one task.
    struct Chunk {
        Place first;
        uint32_t count;
    };

    /// Reads the ranges. Throws Error if there are too many primitives, or they are of several kinds.
    BuildInput(Engine& engine, const StructureBuild& build);

    [[nodiscard]] hierarchy::Kind kind() const { return kind_; }
    [[nodiscard]] uint32_t count() const { return starts_.back(); }
    [[nodiscard]] std::span<const Chunk> chunks() const { return chunks_; }
    [[nodiscard]] uint32_t numberOf(Place place) const { return starts_[place.geometry] + place.primitive; }
    [[nodiscard]] Place placeOf(uint32_t number) const;
    [[nodiscard]] bool has(Place place) const {
        return place.geometry < ranges_.size() && place.primitive < ranges_[place.geometry].primitiveCount;
    }
    [[nodiscard]] bool isOpaque(uint32_t geometry) const {
        return (build_.geometries[geometry].flags & VK_GEOMETRY_OPAQUE_BIT_KHR) != 0;
    }

    /// Decodes and transforms no more than a chunk of them.
    void fetchTriangles(std::span<const Place> places, Triangles& triangles) const;
    /// Empty or NaN as it was given.
    [[nodiscard]] hierarchy::Box box(Place place) const;
    [[nodiscard]] InstanceRecord instance(Place place) const;

private:
    void findRoutines(Engine& engine);
    void fetchOfOneGeometry(std::span<const Place> places, jit::TriangleCorners* triangles) const;

    const StructureBuild& build_;
    hierarchy::Kind kind_;
    std::vector<VkAccelerationStructureBuildRangeInfoKHR> ranges_;
    std::vector<uint32_t> starts_ = {0}; ///< The first number of each geometry, and then the count.
    std::vector<Chunk> chunks_;
    std::vector<jit::TriangleFetchKey::Routine> routines_; ///< For each geometry of triangles.
};

} // namespace scoria
