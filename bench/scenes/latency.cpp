// How long a short-lived program waits. Each case means something only once in a process, with the disk cache empty.
#include "measure.hpp"

#include "few_layers.frag.h"
#include "many_layers.frag.h"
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
    void createPipeline(uint32_t variant, Spirv fragment) {
        GraphicsInfo info = opaque(kObjectVert, fragment);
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

    /// Creates a pipeline, draws some frames with it, and reads the pixels back.
    Picture tryVariant(uint32_t variant, uint32_t frameCount = 1, Spirv fragment = kPbrFrag) {
        createPipeline(variant, fragment);
        for (uint32_t frame = 0; frame < frameCount; ++frame) {
            device_.run([&](VkCommandBuffer commands) { record(commands, static_cast<float>(frame) / 60); });
        }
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

/// From creating a pipeline to reading back the last frame.
auto measurePipeline(Spirv fragment, uint32_t frameCount) {
    return [=](const Options& options) {
        const Device device(deviceOptions(options));
        const Setup setup{device, smallExtent(options), options.scale};
        Ball ball(setup);
        Picture picture;
        const double milliseconds =
            millisecondsOf([&] { picture = ball.tryVariant(1, setup.scaled(frameCount), fragment); });
        return report(device, milliseconds, picture);
    };
}

} // namespace

std::vector<Benchmark> latencyBenchmarks() {
    return {
        {"first-pixels", "latency", "from creating the instance to reading back a shaded ball", measureFirstPixels},
        {"test-suite", "latency", "24 PBR pipelines, each created, drawn once at 256x256 and read back",
         measureTestSuite},
        {"drawn-1", "warm-up", "a PBR pipeline, created and drawn once at 256x256", measurePipeline(kPbrFrag, 1)},
        {"drawn-10", "warm-up", "the same, drawn in 10 frames", measurePipeline(kPbrFrag, 10)},
        {"drawn-100", "warm-up", "the same, drawn in 100 frames", measurePipeline(kPbrFrag, 100)},
        {"drawn-1000", "warm-up", "the same, drawn in 1,000 frames", measurePipeline(kPbrFrag, 1000)},
        {"few-layers", "warm-up", "a shader of 5 layers, created and drawn once", measurePipeline(kFewLayersFrag, 1)},
        {"many-layers", "warm-up", "the same with 50 layers", measurePipeline(kManyLayersFrag, 1)}};
}

} // namespace scoria::bench
