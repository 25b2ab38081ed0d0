#include "path_tracer/world.hpp"

namespace scoria::harness {
namespace {

constexpr float kGoldenAngle = 2.3999632F;

World onFloor(vec3 eye) {
    return {{tessellate(plane, 1, 1)}, {{glm::scale(mat4(1), vec3(200)), vec3(0.62F), 0, Finish::Matte}}, eye};
}

vec3 randomPoint(Random& random) {
    return {random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
}

/// The next place of a spiral, turned at random.
mat4 place(uint32_t number, float size, Random& random) {
    const auto turn = static_cast<float>(number);
    const mat4 moved = glm::translate(mat4(1), onCircle(1.25F * std::sqrt(turn), kGoldenAngle * turn, size));
    const vec3 axis = randomPoint(random) + vec3(0, 2, 0);
    return glm::scale(glm::rotate(moved, random.between(0, kTurn), axis), vec3(size));
}

Mesh bush(Random& random) {
    Mesh mesh;
    for (uint32_t leaf = 0; leaf < 1000; ++leaf) {
        const vec3 center = 0.7F * randomPoint(random);
        const vec3 normal = glm::normalize(randomPoint(random));
        const vec3 along = glm::normalize(glm::cross(normal, randomPoint(random)));
        for (const vec2 uv : {vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, 1)}) {
            mesh.vertices.push_back({center + 0.08F * (uv.x * along + uv.y * glm::cross(normal, along)), normal, uv});
        }
        for (const uint32_t corner : {0, 1, 2, 0, 2, 3}) {
            mesh.indices.push_back(4 * leaf + corner);
        }
    }
    return mesh;
}

} // namespace

View World::view(VkExtent2D extent, uint32_t samples, uint32_t bounces) const {
    const vec2 size(extent.width, extent.height);
    const vec3 forward = glm::normalize(-eye);
    const vec3 across = glm::normalize(glm::cross(forward, vec3(0, 1, 0))) * 0.7F / size.y;
    const vec3 down = glm::cross(forward, across);
    const vec3 corner = forward - 0.5F * (size.x * across + size.y * down);
    return {vec4(eye, 0), vec4(corner, 0), vec4(across, 0), vec4(down, 0), extent, samples, bounces};
}

World garden(uint32_t bodyCount) {
    World world = onFloor({0, 5.5F, 11});
    world.meshes.insert(world.meshes.end(),
                        {tessellate(sphere, 96, 48), tessellate(torus, 96, 48), tessellate(trefoil, 256, 24)});
    Random random(17);
    for (uint32_t number = 0; number < bodyCount; ++number) {
        const auto finish = static_cast<Finish>(number % 5 % 3);
        const mat4 objectToWorld = place(number, random.between(0.6F, 1), random);
        const vec3 tint = glm::mix(palette(random.between(0, 1)), vec3(1), finish == Finish::Glass ? 0.8F : 0.1F);
        world.bodies.push_back({objectToWorld, tint, finish == Finish::Glass ? 1 : 1 + number % 3, finish});
    }
    return world;
}

World thicket(uint32_t bushCount) {
    World world = onFloor({0, 5.5F, 11});
    Random random(18);
    world.meshes.push_back(bush(random));
    for (uint32_t number = 0; number < bushCount; ++number) {
        const mat4 objectToWorld = place(number, random.between(0.9F, 1.3F), random);
        world.bodies.push_back({objectToWorld, vec3(random.between(0.2F, 0.7F), 0.7F, 0.2F), 1, Finish::Leaf});
    }
    return world;
}

World knot(uint32_t side) {
    const auto rippled = [](vec2 uv) { return trefoil(uv) * (1 + 0.01F * std::sin(100 * kTurn * uv.x)); };
    return {
        {tessellate(rippled, 4 * side, std::max(side / 4, 3U))}, {{mat4(1), vec3(0.8F), 0, Finish::Matte}}, {0, 2, 2}};
}

} // namespace scoria::harness
