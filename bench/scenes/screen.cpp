// Scenes with no depth buffer, whose cost is in pixels.
#include "measure.hpp"

#include "interface.frag.h"
#include "interface.vert.h"
#include "raymarch.frag.h"
#include "screen.vert.h"

#include <glm/packing.hpp>

namespace scoria::bench {
namespace {

/// Overlapping translucent windows full of text, drawn back to front as an interface toolkit draws them.
class Interface final : public DrawnScene {
public:
    explicit Interface(const Setup& setup)
        : DrawnScene(setup.device, setup.extent), windowCount_(std::max(setup.scaled(10), 2U)),
          panel_(paintTexture(device_, setup.textureSize(), VK_FORMAT_R8G8B8A8_UNORM, paintPanel)),
          glyphs_(paintTexture(device_, setup.textureSize() / 2, VK_FORMAT_R8G8B8A8_UNORM, paintGlyphs)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_, .clearColor = kSky});
        pipeline_.bind(commands);
        bindVertexBuffer(commands, 0, vertices_);
        vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT16);
        for (uint32_t window = 0; window < windowCount_; ++window) {
            const float phase = 2.4F * static_cast<float>(window) + 0.5F * seconds;
            const vec2 corner = (kScreen - kWindow) * (0.5F + 0.5F * vec2(std::cos(phase), std::sin(1.7F * phase)));
            const auto firstVertex = static_cast<int32_t>(window * kQuadsPerWindow * 4);
            layout_.push(commands, vec4(2.0F / kScreen, corner));
            layout_.bind(commands, panelSet_);
            vkCmdDrawIndexed(commands, 6, 1, 0, firstVertex, 0);
            layout_.bind(commands, glyphSet_);
            vkCmdDrawIndexed(commands, 6 * (kQuadsPerWindow - 1), 1, 6, firstVertex, 0);
        }
        vkCmdEndRendering(commands);
    }

private:
    static constexpr vec2 kScreen{1920, 1080};
    static constexpr vec2 kWindow{860, 560};
    static constexpr uint32_t kColumns = 56;
    static constexpr uint32_t kLines = 18;
    static constexpr uint32_t kQuadsPerWindow = 1 + kColumns * kLines;
    static constexpr float kAtlasCells = 16;

    struct Corner {
        vec2 position;
        vec2 uv;
        uint32_t color;
    };

    static vec4 paintPanel(vec2 uv) {
        const float outside = glm::length(glm::max(glm::abs(uv - 0.5F) - 0.45F, 0.0F));
        const float shade = uv.y < 0.08F ? 1 : 0.45F + 0.2F * noise(uv, 4);
        return {vec3(shade), 0.9F * (1 - glm::smoothstep(0.035F, 0.05F, outside))};
    }

    /// Squiggles stand in for letters.
    static vec4 paintGlyphs(vec2 uv) {
        const vec2 fromCentre = glm::abs(glm::fract(uv * kAtlasCells) - 0.5F);
        const float stroke = 1 - glm::smoothstep(0.05F, 0.13F, std::abs(noise(uv, 44, 1) - 0.5F));
        return {1, 1, 1, std::max(fromCentre.x, fromCentre.y) < 0.4F ? stroke : 0};
    }

    std::vector<Corner> layOut() const {
        Random random(5);
        std::vector<Corner> corners;
        const auto addQuad = [&](vec2 position, vec2 size, vec2 uv, float uvSize, vec3 color) {
            for (const vec2 corner : {vec2(0, 0), vec2(1, 0), vec2(0, 1), vec2(1, 1)}) {
                corners.push_back({position + corner * size, uv + corner * uvSize, glm::packUnorm4x8(vec4(color, 1))});
            }
        };
        for (uint32_t window = 0; window < windowCount_; ++window) {
            addQuad(vec2(0), kWindow, vec2(0), 1, 0.6F * palette(random.between(0, 1)));
            for (uint32_t glyph = 0; glyph < kColumns * kLines; ++glyph) {
                const glm::uvec2 place{glyph % kColumns, glyph / kColumns};
                const vec2 cell = glm::floor(vec2{random.between(0, kAtlasCells), random.between(0, kAtlasCells)});
                addQuad(vec2(36, 64) + vec2(place) * vec2(14, 26), {14, 19}, cell / kAtlasCells, 1 / kAtlasCells,
                        vec3(1));
            }
        }
        return corners;
    }

    static std::vector<uint16_t> quadIndices() {
        std::vector<uint16_t> indices;
        for (uint32_t quad = 0; quad < kQuadsPerWindow; ++quad) {
            for (const uint32_t corner : {0, 1, 2, 2, 1, 3}) {
                indices.push_back(4 * quad + corner);
            }
        }
        return indices;
    }

    static GraphicsInfo pipelineInfo() {
        GraphicsInfo info{.vertex = kInterfaceVert,
                          .fragment = kInterfaceFrag,
                          .input = {.bindings = {{0, sizeof(Corner), VK_VERTEX_INPUT_RATE_VERTEX}},
                                    .attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Corner, position)},
                                                   {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Corner, uv)},
                                                   {2, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Corner, color)}}},
                          .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)};
        info.blend.srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE;
        return info;
    }

    uint32_t windowCount_;
    Image panel_;
    Image glyphs_;
    Buffer vertices_{device_, layOut()};
    Buffer indices_{device_, quadIndices()};
    Owned<VkSampler> sampler_ = createSampler(device_, kClampedBilinear);
    Layout layout_{device_, {kTexture}};
    VkDescriptorSet panelSet_ = layout_.createSet({{panel_, sampler_}});
    VkDescriptorSet glyphSet_ = layout_.createSet({{glyphs_, sampler_}});
    Pipeline pipeline_{device_, layout_, pipelineInfo()};
};

class RayMarch final : public DrawnScene {
public:
    /// Each fragment is a square of `fragmentSide` pixels.
    RayMarch(const Setup& setup, uint32_t fragmentSide)
        : DrawnScene(setup.device, setup.extent), pipeline_(createPipeline(fragmentSide)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        const float aspect = static_cast<float>(output_.extent().width) / static_cast<float>(output_.extent().height);
        beginRendering(commands, {.color = &output_, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
        pipeline_.bind(commands);
        layout_.push(commands, vec4(onCircle(7, 1 + 0.5F * seconds, 3.5F), aspect));
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    }

private:
    Pipeline createPipeline(uint32_t fragmentSide) const {
        VkPipelineFragmentShadingRateStateCreateInfoKHR rate{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR,
            .fragmentSize = {fragmentSide, fragmentSide}};
        GraphicsInfo info{.vertex = kScreenVert, .fragment = kRaymarchFrag};
        if (fragmentSide > 1) {
            info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
                rate.pNext = std::exchange(create.pNext, &rate);
            };
        }
        return {device_, layout_, info};
    }

    Layout layout_{device_};
    Pipeline pipeline_;
};

} // namespace

std::vector<Benchmark> screenBenchmarks() {
    const Extension shadingRate{VK_KHR_FRAGMENT_SHADING_RATE_EXTENSION_NAME,
                                VkPhysicalDeviceFragmentShadingRateFeaturesKHR{
                                    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAGMENT_SHADING_RATE_FEATURES_KHR,
                                    .pipelineFragmentShadingRate = VK_TRUE}};
    return {framesOf<Interface>("interface", "scenes", "ten large blended panels and 10,000 glyph quads"),
            framesOf<RayMarch>("raymarch", "scenes", "a full-screen shader with long divergent loops", 1U),
            framesWith({shadingRate},
                       framesOf<RayMarch>("raymarch-coarse", "modern", "raymarch, at a shading rate of 2x2", 2U))};
}

} // namespace scoria::bench
