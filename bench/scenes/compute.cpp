// Compute scenes. Their pictures show their results, so that drivers can be compared as for any other scene.
#include "measure.hpp"

#include "histogram.comp.h"
#include "matmul.comp.h"
#include "reduce.comp.h"
#include "stack.comp.h"

namespace scoria::bench {
namespace {

class TiledProduct final : public Scene {
public:
    explicit TiledProduct(const Setup& setup)
        : device_(setup.device), size_(kTile * static_cast<uint32_t>(std::lround(32 * std::cbrt(setup.scale)))) {}

    void record(VkCommandBuffer commands, float) override {
        pipeline_.bind(commands);
        layout_.bind(commands, set_, VK_PIPELINE_BIND_POINT_COMPUTE);
        layout_.push(commands, size_);
        vkCmdDispatch(commands, size_ / kTile, size_ / kTile, 1);
    }

    Picture picture() override { return pictureOfProduct(product_.as<float>(), size_); }
    std::span<const std::byte> exactResult() const override { return product_.as<std::byte>(); }

private:
    static constexpr uint32_t kTile = 16;

    Buffer randomMatrix(uint32_t seed) const {
        Random random(seed);
        Buffer matrix(device_, sizeof(float) * size_ * size_);
        for (float& element : matrix.as<float>()) {
            element = random.between(-1, 1);
        }
        return matrix;
    }

    const Device& device_;
    uint32_t size_;
    Buffer left_ = randomMatrix(7);
    Buffer right_ = randomMatrix(8);
    Buffer product_{device_, left_.size()};
    Layout layout_{device_, {kStorage, kStorage, kStorage}};
    VkDescriptorSet set_ = layout_.createSet({left_, right_, product_});
    Pipeline pipeline_{device_, layout_, kMatmulComp};
};

/// Integers, so that the result depends on neither the subgroup size nor the order of the atomics.
class Reduction final : public Scene {
public:
    /// Each workgroup of `shader` reads 1,024 values, and adds to some of `totalCount` totals.
    Reduction(const Setup& setup, Spirv shader, uint32_t totalCount)
        : device_(setup.device), groupCount_(setup.scaled(4096)), totals_(device_, sizeof(uint32_t) * totalCount),
          pipeline_(device_, layout_, shader) {
        Random random(9);
        for (uint32_t& value : values_.as<uint32_t>()) {
            value = random.bits() >> 4;
        }
    }

    void record(VkCommandBuffer commands, float) override {
        vkCmdFillBuffer(commands, totals_, 0, VK_WHOLE_SIZE, 0);
        barrier(commands);
        pipeline_.bind(commands);
        layout_.bind(commands, set_, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, groupCount_, 1, 1);
    }

    Picture picture() override { return {count(totals_.as<Rgba8>()), 1, totals_.read<Rgba8>()}; }

private:
    static constexpr uint32_t kValuesPerGroup = 1024;

    const Device& device_;
    uint32_t groupCount_;
    Buffer values_{device_, sizeof(uint32_t) * kValuesPerGroup* groupCount_};
    Buffer totals_;
    Layout layout_{device_, {kStorage, kStorage}};
    VkDescriptorSet set_ = layout_.createSet({values_, totals_});
    Pipeline pipeline_;
};

} // namespace

std::vector<Benchmark> computeBenchmarks() {
    return {framesOf<TiledProduct>("matmul", "scenes", "a 512x512 matrix product, tiled through shared memory"),
            framesOf<Reduction>("reduce", "scenes", "sum, maximum and count of 4M integers, by subgroups and atomics",
                                Spirv(kReduceComp), 3),
            framesOf<Reduction>("histogram", "cliffs", "4M integers counted in 256 bins, by atomics on a buffer",
                                Spirv(kHistogramComp), 256),
            framesOf<Reduction>("local-array", "cliffs", "1M invocations that use a few entries of a stack of 1,024",
                                Spirv(kStackComp), 64)};
}

} // namespace scoria::bench
