// Scenes whose cost is in one way of sampling.
#include "measure.hpp"

#include "bindless.frag.h"
#include "bindless.vert.h"
#include "object.vert.h"
#include "screen.vert.h"
#include "textured.frag.h"
#include "volume.frag.h"
#include "window.frag.h"

namespace scoria::bench {
namespace {

/// A floor that runs to the horizon, seen from low down.
class AnisotropicFloor final : public WorldScene {
public:
    explicit AnisotropicFloor(const Setup& setup)
        : WorldScene(setup, 6, 2), tiles_(paintTiles(device_, 2 * setup.textureSize())) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        layout_.push(commands, Object{.objectToWorld = glm::scale(mat4(1), vec3(100)), .uvScale = vec2(40)});
        floor_.draw(commands);
        vkCmdEndRendering(commands);
    }

private:
    Image tiles_;
    MeshBuffers floor_{device_, tessellate(plane, 1, 1)};
    Owned<VkSampler> sampler_ = createSampler(device_, {.maxAnisotropy = 16});
    Layout layout_{device_, {kUniforms, kTexture}};
    VkDescriptorSet set_ = layout_.createSet({frame_, {tiles_, sampler_}});
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kTexturedFrag)};
};

/// Sprites that each choose their texture from one array, in which sizes and formats are mixed.
class Bindless final : public DrawnScene {
public:
    explicit Bindless(const Setup& setup)
        : DrawnScene(setup.device, setup.extent), spriteCount_(setup.scaled(4000) + 20),
          textures_(paintAll(setup.textureSize() / 8)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_, .clearColor = kSky});
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        layout_.push(commands, seconds);
        vkCmdDraw(commands, 4, spriteCount_, 0, 0);
        vkCmdEndRendering(commands);
    }

private:
    static constexpr uint32_t kTextureCount = 1000;

    std::vector<Image> paintAll(uint32_t size) const {
        VkPhysicalDeviceVulkan12Features features12{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
        VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &features12};
        vkGetPhysicalDeviceFeatures2(device_.physical(), &features);
        if (features12.shaderSampledImageArrayNonUniformIndexing == VK_FALSE ||
            device_.properties().limits.maxPerStageDescriptorSamplers < kTextureCount) {
            throw Unsupported("an array of 1,000 textures, with an index that varies");
        }
        std::vector<Image> textures;
        for (uint32_t number = 0; number < kTextureCount; ++number) {
            const vec3 color = palette(0.618F * static_cast<float>(number));
            const VkFormat format = number % 3 == 0 ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM;
            textures.push_back(paintTexture(device_, size >> number % 2, format, [=](vec2 uv) {
                return vec4(color * (0.3F + noise(uv, 3 + number % 5, 1)), 1);
            }));
        }
        return textures;
    }

    VkDescriptorSet createSet() {
        std::vector<Resource> resources;
        resources.reserve(textures_.size());
        for (const Image& texture : textures_) {
            resources.emplace_back(texture, sampler_);
        }
        return layout_.createSet(resources);
    }

    uint32_t spriteCount_;
    std::vector<Image> textures_;
    Owned<VkSampler> sampler_ = createSampler(device_);
    Layout layout_{device_, {kTexture}, kTextureCount};
    VkDescriptorSet set_ = createSet();
    Pipeline pipeline_{device_, layout_,
                       GraphicsInfo{.vertex = kBindlessVert,
                                    .fragment = kBindlessFrag,
                                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}};
};

/// One shader over the whole picture, with one texture of random bytes.
class Filtered : public DrawnScene {
public:
    Filtered(const Setup& setup, const ImageInfo& texture, size_t sizeBytes, Spirv shader)
        : DrawnScene(setup.device, setup.extent), texture_(device_, texture), bytes_(device_, sizeBytes),
          pipeline_(device_, layout_, GraphicsInfo{.vertex = kScreenVert, .fragment = shader}) {
        Random random(11);
        for (uint32_t& word : bytes_.as<uint32_t>()) {
            word = random.bits();
        }
        texture_.upload(bytes_);
    }

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE});
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        layout_.push(commands, seconds);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    }

protected:
    Image texture_;
    Buffer bytes_;

private:
    Owned<VkSampler> sampler_ = createSampler(device_);
    Layout layout_{device_, {kTexture}};
    VkDescriptorSet set_ = layout_.createSet({{texture_, sampler_}});
    Pipeline pipeline_;
};

class Volume final : public Filtered {
public:
    explicit Volume(const Setup& setup) : Volume(setup, setup.textureSize() / 8) {}

private:
    Volume(const Setup& setup, uint32_t side)
        : Filtered(setup,
                   {.extent = {side, side}, .usage = kTextureUsage, .type = VK_IMAGE_VIEW_TYPE_3D, .depth = side},
                   size_t{4} * side * side * side, kVolumeFrag) {}
};

class Streaming final : public Filtered {
public:
    explicit Streaming(const Setup& setup) : Streaming(setup, 8 * setup.textureSize()) {}

    void record(VkCommandBuffer commands, float seconds) override {
        texture_.upload(commands, bytes_);
        Filtered::record(commands, seconds);
    }

private:
    Streaming(const Setup& setup, uint32_t side)
        : Filtered(setup, {{side, side}, VK_FORMAT_BC1_RGB_UNORM_BLOCK, kTextureUsage}, size_t{side} * side / 2,
                   kWindowFrag) {}
};

} // namespace

std::vector<Benchmark> textureBenchmarks() {
    return {framesOf<AnisotropicFloor>("anisotropic", "features", "a floor to the horizon, with 16x anisotropy"),
            framesOf<Bindless>("bindless", "features", "4,000 sprites that index 1,000 textures of two formats"),
            framesOf<Streaming>("upload-bc1", "cliffs",
                                "a 4096x4096 BC1 texture uploaded each frame, and a little of it sampled"),
            framesOf<Volume>("volume", "cliffs", "eight samples of a 64x64x64 texture in each pixel")};
}

} // namespace scoria::bench
