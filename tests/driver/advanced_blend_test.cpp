// The advanced blend operations, against the specification's tables in double precision.
#include "support/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace scoria::test {
namespace {

using Rgb = std::array<double, 3>;

constexpr int kOperationCount = VK_BLEND_OP_BLUE_EXT - VK_BLEND_OP_ZERO_EXT + 1;
constexpr int kFirstHsl = VK_BLEND_OP_HSL_HUE_EXT - VK_BLEND_OP_ZERO_EXT;
constexpr int kFirstAdditional = VK_BLEND_OP_PLUS_EXT - VK_BLEND_OP_ZERO_EXT;
constexpr int kPairs = 16;

struct Row {
    double x;
    double y;
    double z;
    double f;
};

/// In the order of the enumerators.
Row separableRow(int operation, double s, double d) {
    const double screened = 1 - 2 * (1 - s) * (1 - d);
    const double softer = d <= 0.25 ? d * ((16 * d - 12) * d + 3) : std::sqrt(d) - d;
    const double pinned = 2 * s - 1 > d ? 2 * s - 1 : (s < d / 2 ? 2 * s : d);
    const Row rows[kFirstHsl] = {
        {0, 0, 0, 0},
        {1, 1, 0, s},
        {1, 0, 1, d},
        {1, 1, 1, s},
        {1, 1, 1, d},
        {1, 0, 0, s},
        {1, 0, 0, d},
        {0, 1, 0, 0},
        {0, 0, 1, 0},
        {1, 0, 1, s},
        {1, 1, 0, d},
        {0, 1, 1, 0},
        {1, 1, 1, s * d},
        {1, 1, 1, s + d - s * d},
        {1, 1, 1, d <= 0.5 ? 2 * s * d : screened},
        {1, 1, 1, std::min(s, d)},
        {1, 1, 1, std::max(s, d)},
        {1, 1, 1, std::min(1.0, d / (1 - s))},
        {1, 1, 1, 1 - std::min(1.0, (1 - d) / s)},
        {1, 1, 1, s <= 0.5 ? 2 * s * d : screened},
        {1, 1, 1, s <= 0.5 ? d - (1 - 2 * s) * d * (1 - d) : d + (2 * s - 1) * softer},
        {1, 1, 1, std::abs(d - s)},
        {1, 1, 1, s + d - 2 * s * d},
        {1, 0, 1, 1 - d},
        {1, 0, 1, s * (1 - d)},
        {1, 1, 1, s + d <= 1 ? s + d : 1},
        {1, 1, 1, s + d > 1 ? s + d - 1 : 0},
        {1, 1, 1, s < 0.5 ? 1 - std::min(1.0, (1 - d) / (2 * s)) : std::min(1.0, d / (2 * (1 - s)))},
        {1, 1, 1, std::clamp(2 * s + d, 1.0, 2.0) - 1},
        {1, 1, 1, pinned},
        {1, 1, 1, s + d < 1 ? 0.0 : 1.0}};
    return rows[operation];
}

double lum(const Rgb& c) {
    return 0.30 * c[0] + 0.59 * c[1] + 0.11 * c[2];
}

/// The colour with the hue of the first, the saturation of the second and the luminosity of the third.
Rgb fromHsl(Rgb color, const Rgb& saturation, const Rgb& luminosity) {
    const auto spread = [](const Rgb& c) { return std::ranges::max(c) - std::ranges::min(c); };
    const double grey = lum(luminosity);
    const double scale = spread(saturation) / spread(color);
    const double ownGrey = lum(color);
    double share = 1;
    for (double& c : color) {
        c = (c - ownGrey) * scale;
        share = std::min(share, (c < 0 ? -grey : 1 - grey) / c);
    }
    return {grey + color[0] * share, grey + color[1] * share, grey + color[2] * share};
}

double additional(int operation, size_t channel, double s, double d, double sa, double da) {
    const double covered = std::min(1.0, sa + da);
    const bool isAlpha = channel == 3;
    const double results[] = {s + d,
                              std::min(1.0, s + d),
                              std::min(covered, s + d),
                              isAlpha ? covered : std::max(0.0, covered - (sa - s) - (da - d)),
                              d - s,
                              std::max(0.0, d - s),
                              isAlpha ? da : da / 2 + 2 * (d - da / 2) * (s - sa / 2),
                              isAlpha ? sa + da - sa * da : sa * (1 - d) + (1 - sa) * d,
                              channel == 0 ? s : d,
                              channel == 1 ? s : d,
                              channel == 2 ? s : d};
    return results[operation - kFirstAdditional];
}

/// Takes colours that are not premultiplied, and gives one that is.
Color blendAdvanced(int operation, VkBlendOverlapEXT overlap, const Color& source, const Color& destination) {
    const Rgb s = {source[0], source[1], source[2]};
    const Rgb d = {destination[0], destination[1], destination[2]};
    const double sa = source[3];
    const double da = destination[3];
    const double both = std::array{sa * da, std::max(sa + da - 1, 0.0), std::min(sa, da)}[overlap];
    const Rgb hsl[] = {fromHsl(s, d, d), fromHsl(d, s, d), fromHsl(s, s, d), fromHsl(d, d, s)};
    Color result;
    for (size_t i = 0; i < 4; ++i) {
        const double sc = i < 3 ? s[i] : 1;
        const double dc = i < 3 ? d[i] : 1;
        if (operation >= kFirstAdditional) {
            result[i] = static_cast<float>(additional(operation, i, sc * sa, dc * da, sa, da));
            continue;
        }
        const Row row =
            operation < kFirstHsl ? separableRow(operation, sc, dc) : Row{1, 1, 1, hsl[operation - kFirstHsl][i % 3]};
        result[i] =
            static_cast<float>((i < 3 ? row.f : row.x) * both + row.y * sc * (sa - both) + row.z * dc * (da - both));
    }
    return result;
}

Color timesAlpha(const Color& color) {
    return {color[0] * color[3], color[1] * color[3], color[2] * color[3], color[3]};
}

Color overAlpha(const Color& color) {
    const float scale = color[3] != 0 ? 1 / color[3] : 0;
    return {color[0] * scale, color[1] * scale, color[2] * scale, color[3]};
}

std::vector<Color> randomColors(uint32_t seed) {
    std::mt19937 random(seed);
    std::vector<Color> colors(kPairs);
    for (Color& color : colors) {
        std::ranges::generate(color, [&] { return std::uniform_real_distribution(0.02F, 0.98F)(random); });
    }
    return colors;
}

Corners columnsOf(const Canvas& canvas, const std::vector<Color>& colors, bool premultiplied) {
    std::vector<Corners> columns;
    for (int x = 0; x < kPairs; ++x) {
        const Color fill = premultiplied ? timesAlpha(colors[x]) : colors[x];
        columns.push_back(canvas.rectangle({x, 0, x + 1, kOperationCount}, fill));
    }
    return join(columns);
}

GpuOptions withAdvancedBlending() {
    const VkPhysicalDeviceExtendedDynamicState3FeaturesEXT dynamic{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT,
        .extendedDynamicState3ColorBlendAdvanced = VK_TRUE};
    const VkPhysicalDeviceBlendOperationAdvancedFeaturesEXT coherent{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BLEND_OPERATION_ADVANCED_FEATURES_EXT,
        .advancedBlendCoherentOperations = VK_TRUE};
    return {.extensions = {{VK_EXT_BLEND_OPERATION_ADVANCED_EXTENSION_NAME, coherent},
                           {VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME, dynamic}}};
}

} // namespace

TEST_CASE("Every advanced blend operation follows its formula, and each row has an overlap and a form", "[raster]") {
    const Gpu gpu(withAdvancedBlending());
    const auto setAdvanced = gpu.function<PFN_vkCmdSetColorBlendAdvancedEXT>("vkCmdSetColorBlendAdvancedEXT");
    const std::vector<Color> sources = randomColors(1);
    const std::vector<Color> destinations = randomColors(2);
    Canvas canvas(gpu, {.extent = {kPairs, kOperationCount}});
    GraphicsInfo info = canvas.state();
    info.blend = kAdditive;
    info.dynamic = {VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT};
    const Pipeline plain(gpu, canvas.layout, canvas.state());
    const Pipeline advanced(gpu, canvas.layout, info);
    const Buffer vertices(gpu, join({columnsOf(canvas, destinations, false), columnsOf(canvas, destinations, true),
                                     columnsOf(canvas, sources, false), columnsOf(canvas, sources, true)}));
    const auto stateOf = [](int row) {
        // The additional operations can leave no alpha to divide by.
        return VkColorBlendAdvancedEXT{.advancedBlendOp = static_cast<VkBlendOp>(VK_BLEND_OP_ZERO_EXT + row),
                                       .srcPremultiplied = row % 2 == 0,
                                       .dstPremultiplied = row % 5 != 0 || row == kFirstAdditional + 5,
                                       .blendOverlap = static_cast<VkBlendOverlapEXT>(row % 3),
                                       .clampResults = row == kFirstAdditional + 4};
    };
    canvas.render([&](VkCommandBuffer commands) {
        bindVertexBuffer(commands, 0, vertices);
        for (int row = 0; row < kOperationCount; ++row) {
            const VkRect2D scissor{{0, row}, {kPairs, 1}};
            const VkColorBlendAdvancedEXT state = stateOf(row);
            vkCmdSetScissor(commands, 0, 1, &scissor);
            plain.bind(commands);
            vkCmdDraw(commands, 6 * kPairs, 1, 6 * kPairs * state.dstPremultiplied, 0);
            advanced.bind(commands);
            setAdvanced(commands, 0, 1, &state);
            vkCmdDraw(commands, 6 * kPairs, 1, 6 * kPairs * (2 + state.srcPremultiplied), 0);
        }
    });
    canvas.expect(
        [&](int x, int row) {
            const VkColorBlendAdvancedEXT state = stateOf(row);
            Color color = blendAdvanced(row, state.blendOverlap, sources[x], destinations[x]);
            color = state.dstPremultiplied != 0 ? color : overAlpha(color);
            for (float& component : color) {
                component = state.clampResults != 0 ? std::clamp(component, 0.0F, 1.0F) : component;
            }
            return color;
        },
        1e-4F);
}

TEST_CASE("A hard mix of colours that sum to one is one, though storing rounded the first down", "[raster][scoria]") {
    const Gpu gpu(withAdvancedBlending());
    Canvas canvas(gpu, {.extent = {1, 1}, .format = VK_FORMAT_R8G8B8A8_UNORM});
    GraphicsInfo info = canvas.state();
    canvas.draw(info, canvas.rectangle(canvas.whole(), {0.75F, 0.75F, 0.75F, 1}));
    info.blend = blending(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_HARDMIX_EXT);
    canvas.draw(info, canvas.rectangle(canvas.whole(), {0.25F, 0.245F, 0.3F, 1}));
    canvas.expectBoxes({{canvas.whole(), {1, 0, 1, 1}}});
}

TEST_CASE("A pipeline's own advanced blending applies to overlapping triangles in order", "[raster]") {
    const Gpu gpu(withAdvancedBlending());
    Canvas canvas(gpu, {.extent = {2, 2}});
    GraphicsInfo info = canvas.state();
    info.blend = blending(VK_BLEND_FACTOR_ZERO, VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_OVERLAY_EXT);
    const VkPipelineColorBlendAdvancedStateCreateInfoEXT advanced{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT,
        .blendOverlap = VK_BLEND_OVERLAP_CONJOINT_EXT};
    VkPipelineColorBlendStateCreateInfo blend;
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        blend = *std::exchange(create.pColorBlendState, &blend);
        blend.pNext = &advanced;
    };
    std::vector<Corners> layers;
    Color expected = kBlank;
    for (const Color& color : randomColors(3)) {
        layers.push_back(canvas.rectangle(canvas.whole(), color));
        expected = overAlpha(
            blendAdvanced(VK_BLEND_OP_OVERLAY_EXT - VK_BLEND_OP_ZERO_EXT, advanced.blendOverlap, color, expected));
    }
    canvas.draw(info, join(layers));
    canvas.expectBoxes({{canvas.whole(), expected}}, 1e-4F);
}

} // namespace scoria::test
