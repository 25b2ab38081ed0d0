// What the path tracer draws: instances of a few meshes, under a sky.
#pragma once

#include "common/mesh.hpp"

namespace scoria::harness {

/// The number of its hit group.
enum class Finish : uint32_t { Matte, Metal, Glass, Leaf };

struct Body {
    mat4 objectToWorld;
    vec3 tint;
    uint32_t mesh;
    Finish finish;
};

/// The push constants of world.glsl. A pixel at (x, y) looks along corner + x * across + y * down.
struct View {
    vec4 eye;
    vec4 corner;
    vec4 across;
    vec4 down;
    VkExtent2D extent;
    uint32_t samples;
    uint32_t bounces;
};

struct World {
    View view(VkExtent2D extent, uint32_t samples, uint32_t bounces) const;

    std::vector<Mesh> meshes;
    std::vector<Body> bodies;
    vec3 eye;
};

/// Matte, metal and glass things on a floor, in a spiral.
World garden(uint32_t bodyCount);
/// Bushes of square leaves, which an any-hit shader cuts to shape.
World thicket(uint32_t bushCount);
/// One rippled mesh of 2 × `side` × `side` triangles.
World knot(uint32_t side);

} // namespace scoria::harness
