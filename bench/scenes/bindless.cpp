// One picture of many textures, through descriptor sets, descriptor buffers and heaps.
#include "common/descriptors.hpp"
#include "measure.hpp"

#include "bindless.frag.h"
#include "bindless.vert.h"

namespace scoria::bench {
namespace {

/// Sprites that each choose their texture from one array, in which sizes and formats are mixed.
class Bindless final : public DrawnScene {
public:
    Bindless(const Setup& setup, DescriptorRoute route)
        : DrawnScene(setup.device, setup.extent), spriteCount_(setup.scaled(4000) + 20),
          textures_(paintAll(setup.textureSize() / 8)), descriptors_(device_, route, {}, textures_) {}

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_, .clearColor = kSky});
        pipeline_.bind(commands);
        descriptors_.bind(commands);
        descriptors_.push(commands, seconds);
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

    uint32_t spriteCount_;
    std::vector<Image> textures_;
    Descriptors descriptors_;
    Pipeline pipeline_ = descriptors_.graphics(
        {.vertex = kBindlessVert, .fragment = kBindlessFrag, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP});
};

Benchmark through(DescriptorRoute route, const char* name, const char* description) {
    return framesWith(extensionsFor(route), framesOf<Bindless>(name, "modern", description, route));
}

} // namespace

std::vector<Benchmark> bindlessBenchmarks() {
    return {framesOf<Bindless>("bindless", "features", "4,000 sprites that index 1,000 textures of two formats",
                               DescriptorRoute::Set),
            through(DescriptorRoute::Buffer, "bindless-buffer", "bindless, through a descriptor buffer"),
            through(DescriptorRoute::Heap, "bindless-heap", "bindless, through descriptor heaps")};
}

} // namespace scoria::bench
