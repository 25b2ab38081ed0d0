// GLM's vectors and matrices, with cameras for Vulkan's clip space and repeatable randomness.
#pragma once

#include <glm/common.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <glm/geometric.hpp>
#include <glm/mat4x4.hpp>
#include <vulkan/vulkan.h>

#include <cstdint>
#include <numbers>

namespace scoria::harness {

using glm::mat4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

constexpr float kTurn = 2 * std::numbers::pi_v<float>;

/// World to clip space for a perspective camera, in a world whose Y axis points up.
mat4 perspectiveCamera(vec3 eye, vec3 target, VkExtent2D extent, float verticalDegrees = 50);
/// World to clip space for parallel light from the direction `toLight` on a ball of `radius` around the origin.
mat4 sunCamera(vec3 toLight, float radius);
/// A point on a level circle around the Y axis.
vec3 onCircle(float radius, float radians, float height);
/// A cycle of pleasant colours that repeats when `position` grows by 1.
vec3 palette(float position);

/// The same sequence on every machine.
class Random {
public:
    explicit Random(uint32_t seed) : state_(seed) {}
    uint32_t bits();
    float between(float low, float high);

private:
    uint32_t state_;
};

/// Cloudy noise from 0 to 1 that tiles the unit square, with `cells` of its largest features along each side.
float noise(vec2 position, uint32_t cells, uint32_t octaves = 4);

} // namespace scoria::harness
