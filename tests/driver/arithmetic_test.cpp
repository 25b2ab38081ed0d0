// What revision 2 of the arithmetic promises beyond Vulkan: exact whole numbers, and blending within a step.
#include "support/canvas.hpp"

#include <cmath>
#include <random>

namespace scoria::test {
namespace {

using Pair = std::array<float, 2>;

/// The expression, of floats x and y, for each pair.
std::vector<float> evaluate(const std::string& expression, std::vector<Pair> pairs) {
    const Gpu gpu;
    const Buffer buffer(gpu, pairs);
    dispatch(gpu,
             R"(layout(binding = 0) buffer Pairs { vec2 pairs[]; };
        void main() {
            float x = pairs[gl_WorkGroupID.x].x, y = pairs[gl_WorkGroupID.x].y;
            pairs[gl_WorkGroupID.x].x = )" +
                 expression + "; }",
             {buffer}, {static_cast<uint32_t>(pairs.size()), 1, 1});
    std::vector<float> results;
    for (const Pair& pair : buffer.as<Pair>()) {
        results.push_back(pair[0]);
    }
    return results;
}

double factorOf(VkBlendFactor factor, const Color& source, const Color& destination, size_t channel) {
    switch (factor) {
    case VK_BLEND_FACTOR_ZERO: return 0;
    case VK_BLEND_FACTOR_SRC_COLOR: return source[channel];
    case VK_BLEND_FACTOR_DST_COLOR: return destination[channel];
    case VK_BLEND_FACTOR_SRC_ALPHA: return source[3];
    case VK_BLEND_FACTOR_DST_ALPHA: return destination[3];
    default: return 1 - factorOf(static_cast<VkBlendFactor>(factor - 1), source, destination, channel);
    }
}

} // namespace

TEST_CASE("A power that is a small whole number is exact", "[scoria]") {
    std::vector<Pair> pairs;
    std::vector<float> powers;
    for (int64_t root = 1; root <= 256; ++root) {
        for (int64_t base = root, down = 1; base <= 65536 && down <= 8; base *= base, down *= 2) {
            for (int64_t power = 1, up = 0; power <= 65536 && up <= 16; power *= root, ++up) {
                pairs.push_back({static_cast<float>(base), static_cast<float>(up) / static_cast<float>(down)});
                powers.push_back(static_cast<float>(power));
            }
        }
    }
    pairs.push_back({0.25F, -1.5F});
    powers.push_back(8);
    CHECK(evaluate("pow(x, y)", pairs) == powers);
}

TEST_CASE("A quotient that is a whole number is exact, also where a vector shares its divisor", "[scoria]") {
    std::vector<Pair> pairs;
    std::vector<float> quotients;
    for (int index = 1; index < 2000; ++index) {
        quotients.push_back(static_cast<float>(index % 7 + 1));
        pairs.push_back({quotients.back() * static_cast<float>(index) / 8, static_cast<float>(index) / 8});
    }
    CHECK(evaluate("(vec3(x, y, 1) / y).x", pairs) == quotients);
}

TEST_CASE("The sign of NaN is zero", "[scoria]") {
    CHECK(evaluate("sign(x)", {{NAN}, {-3}, {0}, {INFINITY}}) == std::vector<float>{0, -1, 0, 1});
}

TEST_CASE("Blending into bytes rounds the true result, to within a hundredth of a step", "[scoria]") {
    const Gpu gpu;
    std::mt19937 random(1);
    const auto anyFactor = [&] {
        return static_cast<VkBlendFactor>(random() % (VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA + 1));
    };
    const auto noise = [](int x, int y, int steps) {
        Color color;
        for (int channel = 0; channel < 4; ++channel) {
            color[channel] = static_cast<float>((x * 37 + y * 101 + channel * 53) * (channel + 3) % (steps + 1)) /
                             static_cast<float>(steps);
        }
        return color;
    };
    const auto noiseShader = [](const std::string& steps) {
        return "void main() { ivec2 at = ivec2(gl_FragCoord); ivec4 channel = ivec4(0, 1, 2, 3);"
               "color = vec4((at.x * 37 + at.y * 101 + channel * 53) * (channel + 3) % (" +
               steps + " + 1)) / " + steps + "; }";
    };
    for (int round = 0; round < 9; ++round) {
        CAPTURE(round);
        Canvas canvas(gpu, {.format = VK_FORMAT_R8G8B8A8_UNORM});
        canvas.draw(canvas.state(noiseShader("255")), canvas.rectangle(canvas.whole(), kWhite));
        GraphicsInfo info = canvas.state(noiseShader("1000"));
        const auto op = static_cast<VkBlendOp>(round % 3);
        info.blend = {VK_TRUE, anyFactor(), anyFactor(), op, anyFactor(), anyFactor(), op, kAllChannels};
        canvas.draw(info, canvas.rectangle(canvas.whole(), kWhite));
        canvas.expect(
            [&](int x, int y) {
                const Color source = noise(x, y, 1000);
                const Color destination = noise(x, y, 255);
                Color blended;
                for (size_t i = 0; i < 4; ++i) {
                    const auto& state = info.blend;
                    const double from =
                        source[i] *
                        factorOf(i < 3 ? state.srcColorBlendFactor : state.srcAlphaBlendFactor, source, destination, i);
                    const double onto =
                        destination[i] *
                        factorOf(i < 3 ? state.dstColorBlendFactor : state.dstAlphaBlendFactor, source, destination, i);
                    const double sum = op == VK_BLEND_OP_ADD        ? from + onto
                                       : op == VK_BLEND_OP_SUBTRACT ? from - onto
                                                                    : onto - from;
                    blended[i] = static_cast<float>(std::clamp(sum, 0.0, 1.0));
                }
                return blended;
            },
            0.51F / 255);
    }
}

} // namespace scoria::test
