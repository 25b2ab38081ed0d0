// What the ray tracing benchmarks do, for the scenes that do it through Vulkan and for the yardstick on Embree.
#pragma once

#include "path_tracer/world.hpp"

namespace scoria::bench {

struct RayWork {
    enum class Timed : uint8_t { Occlusion, Paths, Build, Refit };

    const char* name;
    const char* description;
    Timed timed; ///< A build or a refit is of the first mesh, and its picture shows occlusion.
    harness::World (*world)(uint32_t size);
    uint32_t size;
    uint32_t samples;
    uint32_t bounces;

    bool timesRays() const { return timed == Timed::Occlusion || timed == Timed::Paths; }
    /// The picture has half the width and height that the other benchmarks have.
    harness::View viewOf(const harness::World& of, VkExtent2D extent) const {
        return of.view({extent.width / 2, extent.height / 2}, samples, bounces);
    }
};

inline constexpr RayWork kRayWork[] = {
    {"ray-occlusion", "ray queries: one from the eye, and four for ambient occlusion", RayWork::Timed::Occlusion,
     harness::garden, 300, 4, 0},
    {"ray-paths", "a path tracer: three materials and four bounces, over 300 instances", RayWork::Timed::Paths,
     harness::garden, 300, 1, 4},
    {"ray-foliage", "200,000 leaves that an any-hit shader cuts out, with one bounce", RayWork::Timed::Paths,
     harness::thicket, 200, 1, 1},
    {"ray-build", "a build of a million triangles", RayWork::Timed::Build, harness::knot, 708, 1, 0},
    {"ray-refit", "an update of a million triangles", RayWork::Timed::Refit, harness::knot, 708, 1, 0},
};

} // namespace scoria::bench
