// A meadow of alpha-tested cards, with block-compressed textures.
#include "measure.hpp"

#include "foliage.frag.h"
#include "foliage.vert.h"
#include "object.vert.h"
#include "textured.frag.h"

#include <algorithm>

namespace scoria::bench {
namespace {

/// A BC3 block. Its second half alone is a BC1 block.
struct Block {
    uint64_t alpha;
    uint64_t color;
};

uint64_t toRgb565(vec4 color) {
    const glm::uvec3 bits(glm::round(vec3(color) * vec3(31, 63, 31) / 255.0F));
    return bits.r << 11 | bits.g << 5 | bits.b;
}

/// A plain encoder: the ends of the palettes are the corners of the box around the texels.
Block compressBlock(const Picture& picture, uint32_t left, uint32_t top) {
    std::array<vec4, 16> texels;
    vec4 low(255);
    vec4 high(0);
    for (uint32_t texel = 0; texel < texels.size(); ++texel) {
        const uint32_t x = std::min(left + texel % 4, picture.width - 1);
        const uint32_t y = std::min(top + texel / 4, picture.height - 1);
        const auto [r, g, b, a] = picture.pixels[y * picture.width + x];
        texels[texel] = vec4(r, g, b, a);
        low = glm::min(low, texels[texel]);
        high = glm::max(high, texels[texel]);
    }
    // The code of each step from the high end to the low end.
    constexpr uint64_t kAlphaCodes[] = {0, 2, 3, 4, 5, 6, 7, 1};
    constexpr uint64_t kColorCodes[] = {0, 2, 3, 1};
    Block block{static_cast<uint64_t>(high.a) | static_cast<uint64_t>(low.a) << 8, toRgb565(high) | toRgb565(low)
                                                                                                        << 16};
    const vec4 span = high - low;
    for (uint32_t texel = 0; texel < texels.size(); ++texel) {
        const vec4 below = high - texels[texel];
        if (span.a > 0) {
            block.alpha |= kAlphaCodes[std::lround(7 * below.a / span.a)] << (16 + 3 * texel);
        }
        if (toRgb565(high) > toRgb565(low)) {
            const float along = glm::dot(vec3(below), vec3(span)) / glm::dot(vec3(span), vec3(span));
            block.color |= kColorCodes[std::lround(3 * along)] << (32 + 2 * texel);
        }
    }
    return block;
}

Image paintCompressed(const Device& device, uint32_t size, VkFormat format, const Painter& paint) {
    const std::vector<Picture> levels = paintLevels(size, paint);
    Image texture(device, {{size, size}, format, kTextureUsage, count(levels)});
    for (uint32_t level = 0; level < levels.size(); ++level) {
        std::vector<uint64_t> words;
        for (uint32_t top = 0; top < levels[level].height; top += 4) {
            for (uint32_t left = 0; left < levels[level].width; left += 4) {
                const Block block = compressBlock(levels[level], left, top);
                if (format == VK_FORMAT_BC3_SRGB_BLOCK) {
                    words.push_back(block.alpha);
                }
                words.push_back(block.color);
            }
        }
        texture.upload(Buffer(device, words), level);
    }
    return texture;
}

vec4 paintFern(vec2 uv) {
    const float across = std::abs(uv.x - 0.5F);
    const float outline = 0.48F * std::sin(kTurn / 2 * std::sqrt(uv.y));
    const float leaflet = 0.5F + 0.5F * std::sin(kTurn * 9 * (uv.y - 0.6F * across));
    const float alpha = 1 - glm::smoothstep(-0.01F, 0.01F, across - outline * std::sqrt(leaflet) - 0.012F);
    return {glm::mix(vec3(0.2F, 0.42F, 0.12F), vec3(0.6F, 0.82F, 0.25F), 0.6F * uv.y + 0.5F * noise(uv, 10)), alpha};
}

vec4 paintSoil(vec2 uv) {
    return {glm::mix(vec3(0.25F, 0.2F, 0.12F), vec3(0.4F, 0.5F, 0.2F), noise(uv, 8, 5)), 1};
}

class Foliage final : public WorldScene {
public:
    explicit Foliage(const Setup& setup)
        : WorldScene(setup, 15, 5), cardCount_(setup.scaled(6000)),
          fern_(paintCompressed(device_, setup.textureSize(), VK_FORMAT_BC3_SRGB_BLOCK, paintFern)),
          soil_(paintCompressed(device_, setup.textureSize(), VK_FORMAT_BC1_RGB_SRGB_BLOCK, paintSoil)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        groundPipeline_.bind(commands);
        layout_.bind(commands, soilSet_);
        layout_.push(commands, Object{.objectToWorld = glm::scale(mat4(1), vec3(100)), .uvScale = vec2(30)});
        ground_.draw(commands);

        cardPipeline_.bind(commands);
        layout_.bind(commands, fernSet_);
        bindVertexBuffer(commands, 1, cards_);
        card_.draw(commands, cardCount_);
        vkCmdEndRendering(commands);
    }

private:
    /// Each is its place on the ground, its heading and its size.
    std::vector<vec4> plant() const {
        Random random(6);
        std::vector<vec4> cards(cardCount_);
        for (vec4& card : cards) {
            card = {random.between(-22, 22), random.between(-22, 22), random.between(0, kTurn), random.between(1, 2)};
        }
        return cards;
    }

    static vec3 frond(vec2 uv) { return {0.6F * (uv.x - 0.5F), uv.y * (1 - 0.2F * uv.y), -0.5F * uv.y * uv.y}; }

    GraphicsInfo cardInfo() const {
        GraphicsInfo info = opaque(kFoliageVert, kFoliageFrag);
        info.input.bindings.push_back({1, sizeof(vec4), VK_VERTEX_INPUT_RATE_INSTANCE});
        info.input.attributes.push_back({3, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 0});
        info.cullMode = VK_CULL_MODE_NONE;
        return info;
    }

    uint32_t cardCount_;
    Image fern_;
    Image soil_;
    Buffer cards_{device_, plant()};
    MeshBuffers card_{device_, tessellate(frond, 1, 3)};
    MeshBuffers ground_{device_, tessellate(plane, 1, 1)};
    Owned<VkSampler> sampler_ = createSampler(device_);
    Layout layout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet fernSet_ = layout_.createSet({frame_, {fern_, sampler_}});
    VkDescriptorSet soilSet_ = layout_.createSet({frame_, {soil_, sampler_}});
    Pipeline groundPipeline_{device_, layout_, opaque(kObjectVert, kTexturedFrag)};
    Pipeline cardPipeline_{device_, layout_, cardInfo()};
};

} // namespace

std::vector<Benchmark> foliageBenchmarks() {
    return {framesOf<Foliage>("foliage", "scenes", "6,000 alpha-tested fronds with BC3 and BC1 textures")};
}

} // namespace scoria::bench
