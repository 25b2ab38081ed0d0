// Products of cooperative matrices.
#include "common/matrix_product.hpp"
#include "measure.hpp"

#include <glm/gtc/packing.hpp>

namespace scoria::bench {
namespace {

class CooperativeProduct final : public Scene {
public:
    CooperativeProduct(const Setup& setup, Number factor) : device_(setup.device), info_(describe(setup, factor)) {}

    void record(VkCommandBuffer commands, float) override { work_.record(commands); }
    Picture picture() override { return pictureOfProduct(product_.as<float>(), info_.size); }
    std::span<const std::byte> exactResult() const override { return product_.as<std::byte>(); }
    uint64_t multiplyAdds() const override { return uint64_t{info_.size} * info_.size * info_.size; }

private:
    static ProductInfo describe(const Setup& setup, Number factor) {
        if (!findMatrixShape(setup.device, factor, Number::Float32)) {
            throw Unsupported("cooperative matrices of this type");
        }
        const uint32_t size = 64 * setup.scaledSide(16);
        // Small matrices keep one accumulator, so that they still make many workgroups.
        const uint32_t tiles = size >= 512 ? 2 : 1;
        return {.factor = factor, .size = size, .tilesDown = tiles, .tilesAcross = tiles};
    }

    Buffer randomMatrix(uint32_t seed) const {
        Random random(seed);
        const size_t elementCount = size_t{info_.size} * info_.size;
        Buffer matrix(device_, elementCount * bytesOf(info_.factor));
        for (size_t index = 0; index < elementCount; ++index) {
            if (info_.factor == Number::Float16) {
                matrix.as<uint16_t>()[index] = glm::packHalf1x16(random.between(-1, 1));
            } else {
                matrix.as<float>()[index] = random.between(-1, 1);
            }
        }
        return matrix;
    }

    const Device& device_;
    ProductInfo info_;
    Buffer left_ = randomMatrix(7);
    Buffer right_ = randomMatrix(8);
    Buffer product_{device_, sizeof(float) * info_.size* info_.size};
    MatrixProduct work_{device_, info_, left_, right_, product_};
};

Benchmark productOf(Number factor, const char* name, const char* description) {
    return framesWith({cooperativeMatrixExtension()},
                      framesOf<CooperativeProduct>(name, "modern", description, factor));
}

} // namespace

std::vector<Benchmark> matrixBenchmarks() {
    return {productOf(Number::Float32, "coopmat-f32", "a 1024x1024 product of cooperative matrices of floats"),
            productOf(Number::Float16, "coopmat-f16", "the same with 16-bit factors and 32-bit sums")};
}

} // namespace scoria::bench
