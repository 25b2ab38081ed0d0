#include "common/maths.hpp"

#include <glm/ext/matrix_clip_space.hpp>

namespace scoria::harness {
namespace {

constexpr vec3 kUp{0, 1, 0};

uint32_t scramble(uint32_t value) {
    value = (value ^ value >> 16) * 0x7feb352dU;
    value = (value ^ value >> 15) * 0x846ca68bU;
    return value ^ value >> 16;
}

float toUnit(uint32_t bits) {
    return static_cast<float>(bits >> 8) * 0x1p-24F;
}

float valueNoise(vec2 position, uint32_t cells) {
    const vec2 scaled = glm::fract(position) * static_cast<float>(cells);
    const glm::uvec2 cell(scaled);
    const vec2 weight = glm::smoothstep(0.0F, 1.0F, glm::fract(scaled));
    const auto corner = [&](uint32_t right, uint32_t down) {
        return toUnit(scramble(((cell.y + down) % cells + cells) * cells + (cell.x + right) % cells));
    };
    return glm::mix(glm::mix(corner(0, 0), corner(1, 0), weight.x), glm::mix(corner(0, 1), corner(1, 1), weight.x),
                    weight.y);
}

} // namespace

mat4 perspectiveCamera(vec3 eye, vec3 target, VkExtent2D extent, float verticalDegrees) {
    const float aspect = static_cast<float>(extent.width) / static_cast<float>(extent.height);
    mat4 projection = glm::perspectiveRH_ZO(glm::radians(verticalDegrees), aspect, 0.25F, 400.0F);
    projection[1][1] *= -1;
    return projection * glm::lookAtRH(eye, target, kUp);
}

mat4 sunCamera(vec3 toLight, float radius) {
    return glm::orthoRH_ZO(-radius, radius, radius, -radius, -radius, radius) * glm::lookAtRH(vec3(0), -toLight, kUp);
}

vec3 onCircle(float radius, float radians, float height) {
    return {radius * std::cos(radians), height, radius * std::sin(radians)};
}

vec3 palette(float position) {
    return 0.5F + 0.42F * glm::cos(kTurn * (position + vec3(0, 0.18F, 0.36F)));
}

uint32_t Random::bits() {
    state_ += 0x9e3779b9U;
    return scramble(state_);
}

float Random::between(float low, float high) {
    return glm::mix(low, high, toUnit(bits()));
}

float noise(vec2 position, uint32_t cells, uint32_t octaves) {
    float sum = 0;
    float total = 0;
    for (uint32_t octave = 0; octave < octaves; ++octave) {
        const float weight = 1 / static_cast<float>(1U << octave);
        sum += weight * valueNoise(position, cells << octave);
        total += weight;
    }
    return sum / total;
}

} // namespace scoria::harness
