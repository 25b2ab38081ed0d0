// Indexed triangle meshes, made from parametric surfaces.
#pragma once

#include "common/maths.hpp"
#include "common/pipeline.hpp"

namespace scoria::harness {

struct Vertex {
    vec3 position;
    vec3 normal;
    vec2 uv;
};

/// Vertex at binding 0, as locations 0 to 2.
VertexInput vertexLayout();

/// A triangle list.
struct Mesh {
    std::vector<Vertex> vertices;
    std::vector<uint32_t> indices;
};

/// Maps the unit square to a surface. Seen from its front, with u growing to the right, v grows upward.
using Surface = std::function<vec3(vec2 uv)>;

/// Samples a surface on a grid of quads, whose (columns + 1) × (rows + 1) vertices are stored row by row.
Mesh tessellate(const Surface& surface, uint32_t columns, uint32_t rows);

// Surfaces about 2 across, centred on the origin.
vec3 sphere(vec2 uv);
vec3 torus(vec2 uv);
vec3 trefoil(vec2 uv);
/// Level, and facing up.
vec3 plane(vec2 uv);

/// A mesh in device memory.
class MeshBuffers {
public:
    MeshBuffers(const Device& device, const Mesh& mesh)
        : vertices_(device, mesh.vertices), indices_(device, mesh.indices), indexCount_(count(mesh.indices)) {}

    /// Binds the indices and binding 0, and draws.
    void draw(VkCommandBuffer commands, uint32_t instanceCount = 1, uint32_t firstInstance = 0) const;

private:
    Buffer vertices_;
    Buffer indices_;
    uint32_t indexCount_;
};

} // namespace scoria::harness
