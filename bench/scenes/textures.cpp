// Scenes whose cost is in one way of sampling.
#include "measure.hpp"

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
            framesOf<Streaming>("upload-bc1", "cliffs",
                                "a 4096x4096 BC1 texture uploaded each frame, and a little of it sampled"),
            framesOf<Volume>("volume", "cliffs", "eight samples of a 64x64x64 texture in each pixel")};
}

} // namespace scoria::bench
