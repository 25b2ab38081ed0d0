// How long a short-lived program waits. Each case means something only once in a process, with the disk cache empty.
#include "measure.hpp"

#include "object.vert.h"
#include "pbr.frag.h"

#include <algorithm>

namespace scoria::bench {
namespace {

constexpr uint32_t kPipelineCount = 24;

/// 256 × 256, unless the pictures that were asked for are smaller.
VkExtent2D smallExtent(const Options& options) {
    const uint32_t side = std::min(256U, options.extent.height);
    return {side, side};
}

/// A ball with a physically based material.
class Ball final : public WorldScene {
public:
    explicit Ball(const Setup& setup) : WorldScene(setup, 2.3F, 1) {}

    /// Each variant is a different program of much the same size.
    void createPipeline(uint32_t variant) {
        GraphicsInfo info = opaque(kObjectVert, kPbrFrag);
        info.constants = {3 + variant % 4, variant / 4 % 3, variant / 12};
        pipelines_.emplace_back(device_, layout_, info);
    }

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipelines_.back().bind(commands);
        layout_.bind(commands, set_);
        layout_.push(commands, Object{.tint = {0.9F, 0.6F, 0.3F, 1}, .uvScale = {2, 1}});
        mesh_.draw(commands);
        vkCmdEndRendering(commands);
    }

    /// Creates a pipeline, draws with it once, and reads the pixels back.
    Picture tryVariant(uint32_t variant) {
        createPipeline(variant);
        device_.run([&](VkCommandBuffer commands) { record(commands, 0); });
        return picture();
    }

private:
    MeshBuffers mesh_{device_, tessellate(sphere, 24, 12)};
    // Small, because painting it is timed too.
    Material material_{device_, 32, 0};
    Layout layout_{device_, {kUniforms, kTexture, kTexture, kTexture}};
    VkDescriptorSet set_ = material_.createSet(layout_, frame_);
    std::vector<Pipeline> pipelines_;
};

Measurement report(const Device& device, double milliseconds, const Picture& picture) {
    return {device.properties().deviceName, milliseconds, peakResidentBytes(), picture, hashOf(picture)};
}

Measurement measureFirstPixels(const Options& options) {
    std::optional<Device> device;
    std::optional<Ball> ball;
    Picture picture;
    const double milliseconds = millisecondsOf([&] {
        device.emplace(deviceOptions(options));
        picture = ball.emplace(Setup{*device, smallExtent(options)}).tryVariant(1);
    });
    return report(*device, milliseconds, picture);
}

Measurement measureTestSuite(const Options& options) {
    const Device device(deviceOptions(options));
    const VkExtent2D extent = smallExtent(options);
    const Setup setup{device, extent, options.scale};
    const uint32_t pipelineCount = std::clamp(setup.scaled(kPipelineCount), 2U, kPipelineCount);
    Ball ball(setup);
    Picture stacked{extent.width, extent.height * pipelineCount, {}};
    double milliseconds = 0;
    for (uint32_t variant = 0; variant < pipelineCount; ++variant) {
        Picture picture;
        milliseconds += millisecondsOf([&] { picture = ball.tryVariant(variant); });
        stacked.pixels.insert(stacked.pixels.end(), picture.pixels.begin(), picture.pixels.end());
    }
    return report(device, milliseconds, stacked);
}

} // namespace

std::vector<Benchmark> latencyBenchmarks() {
    return {{"first-pixels", "latency", "from creating the instance to reading back a shaded ball", measureFirstPixels},
            {"test-suite", "latency", "24 PBR pipelines, each created, drawn once at 256x256 and read back",
             measureTestSuite}};
}

} // namespace scoria::bench
