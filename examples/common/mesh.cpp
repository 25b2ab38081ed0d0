#include "common/mesh.hpp"

namespace scoria::harness {
namespace {

vec3 normalAt(const Surface& surface, vec2 uv) {
    constexpr float kStep = 5e-4F;
    // Stay clear of the poles, where the surface does not move with u.
    uv.y = glm::clamp(uv.y, 4 * kStep, 1 - 4 * kStep);
    const vec3 right = surface(uv + vec2(kStep, 0)) - surface(uv - vec2(kStep, 0));
    const vec3 up = surface(uv + vec2(0, kStep)) - surface(uv - vec2(0, kStep));
    return glm::normalize(glm::cross(right, up));
}

/// A tube around a closed curve that never runs straight up.
vec3 tube(vec3 (*curve)(float radians), float radius, vec2 uv) {
    const float along = -kTurn * uv.x;
    const vec3 tangent = glm::normalize(curve(along - 0.01F) - curve(along + 0.01F));
    const vec3 outward = glm::normalize(glm::cross(tangent, vec3(0, 1, 0)));
    const vec3 upward = glm::cross(outward, tangent);
    return curve(along) + radius * (std::cos(kTurn * uv.y) * outward + std::sin(kTurn * uv.y) * upward);
}

} // namespace

VertexInput vertexLayout() {
    return {.bindings = {{0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX}},
            .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
                           {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
                           {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)}}};
}

Mesh tessellate(const Surface& surface, uint32_t columns, uint32_t rows) {
    Mesh mesh;
    mesh.vertices.reserve(size_t{columns + 1} * (rows + 1));
    mesh.indices.reserve(size_t{6} * columns * rows);
    for (uint32_t row = 0; row <= rows; ++row) {
        for (uint32_t column = 0; column <= columns; ++column) {
            const vec2 uv = vec2(column, row) / vec2(columns, rows);
            const uint32_t here = count(mesh.vertices);
            const uint32_t above = here + columns + 1;
            mesh.vertices.push_back({surface(uv), normalAt(surface, uv), uv});
            if (row < rows && column < columns) {
                mesh.indices.insert(mesh.indices.end(), {here, here + 1, above, above, here + 1, above + 1});
            }
        }
    }
    return mesh;
}

vec3 sphere(vec2 uv) {
    const float latitude = kTurn / 2 * (uv.y - 0.5F);
    return onCircle(std::cos(latitude), -kTurn * uv.x, std::sin(latitude));
}

vec3 torus(vec2 uv) {
    return tube([](float radians) { return onCircle(0.72F, radians, 0); }, 0.28F, uv);
}

vec3 trefoil(vec2 uv) {
    const auto curve = [](float radians) {
        return onCircle(0.58F + 0.25F * std::cos(3 * radians), 2 * radians, 0.3F * std::sin(3 * radians));
    };
    return tube(curve, 0.19F, uv);
}

vec3 plane(vec2 uv) {
    return {2 * uv.x - 1, 0, 1 - 2 * uv.y};
}

void MeshBuffers::draw(VkCommandBuffer commands, uint32_t instanceCount, uint32_t firstInstance) const {
    bindVertexBuffer(commands, 0, vertices_);
    vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, indexCount_, instanceCount, 0, 0, firstInstance);
}

} // namespace scoria::harness
