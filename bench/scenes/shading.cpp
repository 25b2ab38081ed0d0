// The same props, shaded in several ways.
#include "measure.hpp"

#include "blur.frag.h"
#include "bright.frag.h"
#include "composite.frag.h"
#include "depth.vert.h"
#include "environment.frag.h"
#include "gbuffer.frag.h"
#include "lamps.frag.h"
#include "object.vert.h"
#include "pbr.frag.h"
#include "screen.vert.h"
#include "shadowed.frag.h"
#include "textured.frag.h"

namespace scoria::bench {
namespace {

class PropsScene : public WorldScene {
public:
    explicit PropsScene(const Setup& setup, VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT)
        : WorldScene(setup, 18, 6.5F, samples), props_(setup) {}

protected:
    Props props_;
};

class Pbr final : public PropsScene {
public:
    explicit Pbr(const Setup& setup) : PropsScene(setup) {
        for (uint32_t seed = 0; seed < 4; ++seed) {
            sets_.push_back(materials_.emplace_back(device_, setup.textureSize(), seed).createSet(layout_, frame_));
        }
    }

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        props_.draw(commands, layout_, sets_);
        vkCmdEndRendering(commands);
    }

private:
    std::vector<Material> materials_;
    std::vector<VkDescriptorSet> sets_;
    Layout layout_{device_, {kUniforms, kTexture, kTexture, kTexture}};
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kPbrFrag)};
};

class Shadows final : public PropsScene {
public:
    explicit Shadows(const Setup& setup)
        : PropsScene(setup),
          shadowMap_(device_, {{4 * setup.textureSize(), 4 * setup.textureSize()}, kDepthFormat, kDepthUsage}) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginRendering(commands, {.depth = &shadowMap_});
        castPipeline_.bind(commands);
        props_.draw(commands, castLayout_, {&castSet_, 1});
        vkCmdEndRendering(commands);
        shadowMap_.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);

        beginPass(commands, output_);
        pipeline_.bind(commands);
        props_.draw(commands, layout_, {&set_, 1});
        vkCmdEndRendering(commands);
    }

private:
    GraphicsInfo castInfo() const {
        GraphicsInfo info = opaque(kDepthVert, {});
        info.input.attributes.resize(1);
        info.colorFormat = VK_FORMAT_UNDEFINED;
        info.depthBiasSlope = 3;
        return info;
    }

    Image shadowMap_;
    Owned<VkSampler> sampler_ = createSampler(
        device_, {VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, true});
    Layout castLayout_{device_, {kUniforms}};
    VkDescriptorSet castSet_ = castLayout_.createSet({frame_});
    Pipeline castPipeline_{device_, castLayout_, castInfo()};
    Layout layout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet set_ = layout_.createSet({frame_, {shadowMap_, sampler_}});
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kShadowedFrag)};
};

/// Draws the props with one texture, into an image of its own.
class TexturedScene : public PropsScene {
public:
    TexturedScene(const Setup& setup, const ImageInfo& target)
        : PropsScene(setup, target.samples), target_(device_, target),
          tiles_(paintTiles(device_, setup.textureSize())) {}

protected:
    void drawProps(VkCommandBuffer commands, float seconds, Image* resolve) {
        moveCamera(seconds);
        beginPass(commands, target_, resolve);
        pipeline_.bind(commands);
        props_.draw(commands, layout_, {&set_, 1});
        vkCmdEndRendering(commands);
    }

    Image target_;

private:
    GraphicsInfo pipelineInfo() const {
        GraphicsInfo info = opaque(kObjectVert, kTexturedFrag);
        info.colorFormat = target_.info().format;
        return info;
    }

    Image tiles_;
    Owned<VkSampler> sampler_ = createSampler(device_);
    Layout layout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet set_ = layout_.createSet({frame_, {tiles_, sampler_}});
    Pipeline pipeline_{device_, layout_, pipelineInfo()};
};

class Multisampled final : public TexturedScene {
public:
    Multisampled(const Setup& setup, VkSampleCountFlagBits samples) : TexturedScene(setup, targetFor(setup, samples)) {}

    void record(VkCommandBuffer commands, float seconds) override { drawProps(commands, seconds, &output_); }

private:
    static ImageInfo targetFor(const Setup& setup, VkSampleCountFlagBits samples) {
        if ((setup.device.properties().limits.framebufferColorSampleCounts & samples) == 0) {
            throw Unsupported(std::to_string(samples) + " samples");
        }
        return {.extent = setup.extent, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, .samples = samples};
    }
};

/// Bloom at half size, then sharpening and tone mapping.
class PostProcessed final : public TexturedScene {
public:
    explicit PostProcessed(const Setup& setup) : TexturedScene(setup, {setup.extent, kFormat}) {}

    void record(VkCommandBuffer commands, float seconds) override {
        drawProps(commands, seconds, nullptr);
        target_.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        filter(commands, bright_, fromTarget_, bloom_);
        for (const float reach : {1.0F, 2.5F}) {
            layout_.push(commands, vec2(reach, 0));
            filter(commands, blur_, fromBloom_, scratch_);
            layout_.push(commands, vec2(0, reach));
            filter(commands, blur_, fromScratch_, bloom_);
        }
        filter(commands, composite_, fromBoth_, output_);
    }

private:
    static constexpr VkFormat kFormat = VK_FORMAT_R16G16B16A16_SFLOAT;

    void filter(VkCommandBuffer commands, const Pipeline& pipeline, VkDescriptorSet sources, Image& result) const {
        beginRendering(commands, {.color = &result, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
        pipeline.bind(commands);
        layout_.bind(commands, sources);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
        result.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    }

    Image bloom_{device_, {output_.extent(1), kFormat}};
    Image scratch_{device_, {output_.extent(1), kFormat}};
    Owned<VkSampler> sampler_ = createSampler(device_, kClampedBilinear);
    Layout layout_{device_, {kTexture, kTexture}};
    VkDescriptorSet fromTarget_ = layout_.createSet({{target_, sampler_}, {target_, sampler_}});
    VkDescriptorSet fromBloom_ = layout_.createSet({{bloom_, sampler_}, {bloom_, sampler_}});
    VkDescriptorSet fromScratch_ = layout_.createSet({{scratch_, sampler_}, {scratch_, sampler_}});
    VkDescriptorSet fromBoth_ = layout_.createSet({{target_, sampler_}, {bloom_, sampler_}});
    Pipeline bright_{device_, layout_,
                     GraphicsInfo{.vertex = kScreenVert, .fragment = kBrightFrag, .colorFormat = kFormat}};
    Pipeline blur_{device_, layout_,
                   GraphicsInfo{.vertex = kScreenVert, .fragment = kBlurFrag, .colorFormat = kFormat}};
    Pipeline composite_{device_, layout_, GraphicsInfo{.vertex = kScreenVert, .fragment = kCompositeFrag}};
};

/// Two looks into a mipmapped cube light each pixel: a sharp or blurred one for reflection, and a coarse one for the
/// rest.
class CubeLit final : public PropsScene {
public:
    explicit CubeLit(const Setup& setup) : PropsScene(setup), sky_(paintSky(setup.textureSize() / 2)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        props_.draw(commands, layout_, {&set_, 1});
        vkCmdEndRendering(commands);
    }

private:
    Image paintSky(uint32_t size) const {
        std::vector<std::vector<Picture>> faces;
        for (uint32_t face = 0; face < 6; ++face) {
            faces.push_back(paintLevels(size, [=](vec2 uv) {
                return vec4(glm::mix(palette(static_cast<float>(face) / 6), vec3(1), noise(uv, 5 + face)), 1);
            }));
        }
        Image sky(device_, {.extent = {size, size},
                            .usage = kTextureUsage,
                            .levels = count(faces[0]),
                            .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
                            .type = VK_IMAGE_VIEW_TYPE_CUBE});
        for (uint32_t level = 0; level < sky.info().levels; ++level) {
            std::vector<Rgba8> texels;
            for (const std::vector<Picture>& face : faces) {
                texels.insert(texels.end(), face[level].pixels.begin(), face[level].pixels.end());
            }
            sky.upload(Buffer(device_, texels), level);
        }
        return sky;
    }

    Image sky_;
    Owned<VkSampler> sampler_ = createSampler(device_);
    Layout layout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet set_ = layout_.createSet({frame_, {sky_, sampler_}});
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kEnvironmentFrag)};
};

/// Colour, normal, position and material go to four half-float targets, and a full-screen pass lights them.
class DeferredShading final : public PropsScene {
public:
    explicit DeferredShading(const Setup& setup)
        : PropsScene(setup), tiles_(paintTiles(device_, setup.textureSize())) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, targets_[0], nullptr, std::span(targets_).subspan(1));
        fillPipeline_.bind(commands);
        props_.draw(commands, fillLayout_, {&fillSet_, 1});
        vkCmdEndRendering(commands);
        for (Image& target : targets_) {
            target.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
        }
        beginRendering(commands, {.color = &output_, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
        lightPipeline_.bind(commands);
        lightLayout_.bind(commands, lightSet_);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    }

private:
    static constexpr VkFormat kFormat = VK_FORMAT_R16G16B16A16_SFLOAT;

    Image target() const { return {device_, {output_.extent(), kFormat}}; }

    GraphicsInfo fillInfo() const {
        GraphicsInfo info = opaque(kObjectVert, kGbufferFrag);
        info.colorFormat = kFormat;
        info.colorCount = count(targets_);
        return info;
    }

    Image tiles_;
    std::array<Image, 4> targets_ = {target(), target(), target(), target()};
    Owned<VkSampler> sampler_ = createSampler(device_);
    Owned<VkSampler> nearest_ = createSampler(
        device_, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
    Layout fillLayout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet fillSet_ = fillLayout_.createSet({frame_, {tiles_, sampler_}});
    Pipeline fillPipeline_{device_, fillLayout_, fillInfo()};
    Layout lightLayout_{device_, {kUniforms, kTexture, kTexture, kTexture, kTexture}};
    VkDescriptorSet lightSet_ = lightLayout_.createSet(
        {frame_, {targets_[0], nearest_}, {targets_[1], nearest_}, {targets_[2], nearest_}, {targets_[3], nearest_}});
    Pipeline lightPipeline_{device_, lightLayout_, GraphicsInfo{.vertex = kScreenVert, .fragment = kLampsFrag}};
};

} // namespace

std::vector<Benchmark> shadingBenchmarks() {
    return {framesOf<Pbr>("pbr", "scenes", "300 unsorted objects with three trilinear textures and four lights"),
            framesOf<Shadows>("shadows", "scenes", "a 2048x2048 depth pass, then nine filtered compares a pixel"),
            framesOf<Multisampled>("msaa", "scenes", "textured objects with 4x multisampling, resolved",
                                   VK_SAMPLE_COUNT_4_BIT),
            framesOf<PostProcessed>("post", "scenes", "bloom and tone mapping through half-float targets"),
            framesOf<CubeLit>("cube-lighting", "features", "300 objects lit by two trilinear samples of a cube map"),
            framesOf<DeferredShading>("deferred", "features", "four half-float targets, then eight lights in one pass"),
            framesOf<Multisampled>("msaa8", "features", "textured objects with 8x multisampling, resolved",
                                   VK_SAMPLE_COUNT_8_BIT)};
}

} // namespace scoria::bench
