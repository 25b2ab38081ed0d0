// VK_NV_cooperative_matrix2: matrices of other sizes, and the operations that it adds.
#include "common/matrix_product.hpp"
#include "support/observation.hpp"

#include <functional>
#include <random>

namespace scoria::test {
namespace {

using Id = SpirvWriter::Id;

constexpr uint32_t kCapabilityReductions = 5430;
constexpr uint32_t kCapabilityConversions = 5431;
constexpr uint32_t kCapabilityPerElement = 5432;
constexpr uint32_t kOpConvert = 5293;
constexpr uint32_t kOpReduce = 5366;
constexpr uint32_t kOpPerElement = 5369;
constexpr uint32_t kOpTranspose = 5390;

struct Size {
    uint32_t rows;
    uint32_t columns;
};

/// A shader that loads matrices from one buffer of small whole numbers, and stores one matrix.
class MatrixShader : public SpirvWriter {
public:
    static constexpr uint32_t kStride = 272;

    MatrixShader(Number given, Number result) : given_(given), result_(result) {
        require(kCapabilityMatrix, "SPV_KHR_cooperative_matrix");
        for (const uint32_t capability : {kCapabilityReductions, kCapabilityConversions, kCapabilityPerElement}) {
            require(capability, "SPV_NV_cooperative_matrix2");
        }
        std::mt19937 random(1);
        for (int& number : numbers_) {
            number = static_cast<int>(random() % 41) - 20;
        }
    }

    /// Of a matrix that is loaded by rows from `first`.
    int at(uint32_t first, uint32_t row, uint32_t column) const { return numbers_[first + row * kStride + column]; }

    Id matrix(Number element, Size size, uint32_t use = kUseAccumulator) {
        return type(kOpTypeMatrix, {type(element), constant(spv::ScopeSubgroup), constant(size.rows),
                                    constant(size.columns), constant(use)});
    }

    Id load(uint32_t first, Size size, uint32_t use = kUseAccumulator, uint32_t layout = kRowMajor) {
        return emit(kOpMatrixLoad, matrix(given_, size, use),
                    {pointerTo(input_, constant(first)), constant(layout), constant(kStride)});
    }

    void check(Id value, Size size, const std::function<int(uint32_t row, uint32_t column)>& expected) {
        emit(kOpMatrixStore,
             {pointerTo(array(1, result_), constant(0)), value, constant(kRowMajor), constant(size.columns)});
        const VkPhysicalDeviceCooperativeMatrix2FeaturesNV features = {
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COOPERATIVE_MATRIX_2_FEATURES_NV,
            nullptr,
            VK_FALSE,
            VK_TRUE,
            VK_TRUE,
            VK_TRUE,
            VK_TRUE};
        const Gpu gpu(
            {.api = Api::Recent,
             .extensions = {cooperativeMatrixExtension(), {VK_NV_COOPERATIVE_MATRIX_2_EXTENSION_NAME, features}}});
        const Buffer input(gpu, numbers_.size() * bytesOf(given_));
        if (given_ == Number::Float32) {
            std::ranges::copy(numbers_, input.as<float>().begin());
        } else {
            std::ranges::copy(numbers_, input.as<int8_t>().begin());
        }
        const Buffer output(gpu, size_t{4} * size.rows * size.columns);
        Layout layout(gpu, std::vector(2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER));
        const VkDescriptorSet set = layout.createSet({input, output});
        const Pipeline pipeline(gpu, layout, finish(16));
        gpu.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        std::vector<double> got;
        std::vector<double> wanted;
        for (uint32_t i = 0; i < size.rows * size.columns; ++i) {
            got.push_back(result_ == Number::Float32 ? double{output.as<float>()[i]} : output.as<int32_t>()[i]);
            wanted.push_back(expected(i / size.columns, i % size.columns));
        }
        CHECK(got == wanted);
    }

private:
    Number given_;
    Number result_;
    Array input_ = array(0, given_);
    std::vector<int> numbers_ = std::vector<int>(size_t{kStride} * kStride);
};

} // namespace

TEST_CASE("Cooperative matrices whose sides are any multiples of 16 can be multiplied", "[numbers]") {
    constexpr uint32_t kAllSigned = 0xF;
    const bool isFloat = GENERATE(true, false);
    const Size size = isFloat ? Size{16, 32} : Size{32, 32};
    const uint32_t depth = isFloat ? 48 : 16;
    const Number sum = isFloat ? Number::Float32 : Number::Sint32;
    MatrixShader out(isFloat ? Number::Float32 : Number::Sint8, sum);
    const Id a = out.load(0, {size.rows, depth}, kUseA);
    const Id b = out.load(16, {depth, size.columns}, kUseB, isFloat ? kRowMajor : kColumnMajor);
    const Id type = out.matrix(sum, size);
    const Id product =
        out.emit(kOpMatrixMulAdd, type, {a, b, out.declare(spv::OpConstantNull, type, {}), isFloat ? 0 : kAllSigned});
    out.check(product, size, [&](uint32_t row, uint32_t column) {
        int total = 0;
        for (uint32_t k = 0; k < depth; ++k) {
            total += out.at(0, row, k) * (isFloat ? out.at(16, k, column) : out.at(16, column, k));
        }
        return total;
    });
}

TEST_CASE("Cooperative matrices of the largest size can be multiplied", "[numbers][scoria]") {
    constexpr Size kSize = {256, 256};
    const Setting tier("SCORIA_TIER", "interpret");
    MatrixShader out(Number::Float32, Number::Float32);
    const Id a = out.load(0, kSize, kUseA);
    const Id b = out.load(4, kSize, kUseB);
    const Id product = out.emit(kOpMatrixMulAdd, out.matrix(Number::Float32, kSize), {a, b, out.load(8, kSize), 0});
    out.check(product, kSize, [&](uint32_t row, uint32_t column) {
        int total = out.at(8, row, column);
        for (uint32_t k = 0; k < kSize.rows; ++k) {
            total += out.at(0, row, k) * out.at(4, k, column);
        }
        return total;
    });
}

TEST_CASE("An accumulator becomes a factor, as it is or transposed", "[numbers]") {
    const bool transposes = GENERATE(false, true);
    const Size size = transposes ? Size{32, 16} : Size{16, 32};
    MatrixShader out(Number::Float32, Number::Float32);
    const Id type = out.matrix(Number::Float32, size, kUseB);
    out.check(
        out.emit(transposes ? kOpTranspose : kOpConvert, type, {out.load(0, {16, 32})}), size,
        [&](uint32_t row, uint32_t column) { return transposes ? out.at(0, column, row) : out.at(0, row, column); });
}

TEST_CASE("A matrix that is transposed may change the type of its elements", "[numbers]") {
    const auto [given, result] =
        GENERATE(std::pair(Number::Sint8, Number::Float32), std::pair(Number::Sint8, Number::Sint32),
                 std::pair(Number::Float32, Number::Sint32));
    MatrixShader out(given, result);
    out.check(out.emit(kOpTranspose, out.matrix(result, {16, 16}, kUseB), {out.load(0, {16, 16})}), {16, 16},
              [&](uint32_t row, uint32_t column) { return out.at(0, column, row); });
}

TEST_CASE("A reduction combines the rows, the columns, the whole or each 2x2 of a cooperative matrix", "[numbers]") {
    struct Case {
        uint32_t mode;
        Size combined; ///< Into each element.
        Size result;
    };
    constexpr Size kGiven = {32, 32};
    const Case each = GENERATE(
        values<Case>({{1, {1, 32}, {32, 16}}, {2, {32, 1}, {16, 32}}, {3, {32, 32}, {16, 16}}, {4, {2, 2}, {16, 16}}}));
    CAPTURE(each.mode);
    MatrixShader out(Number::Float32, Number::Float32);
    const Id number = out.type(Number::Float32);
    const Id add =
        out.function(number, {number, number}, [&](const auto& pair) { return out.emit(spv::OpFAdd, number, pair); });
    const Id reduced =
        out.emit(kOpReduce, out.matrix(Number::Float32, each.result), {out.load(0, kGiven), each.mode, add});
    out.check(reduced, each.result, [&](uint32_t row, uint32_t column) {
        const auto [rows, columns] = each.combined;
        int total = 0;
        for (uint32_t i = 0; i < rows * columns; ++i) {
            total += out.at(0, row * rows % kGiven.rows + i / columns, column * columns % kGiven.columns + i % columns);
        }
        return total;
    });
}

TEST_CASE("A function of elements gets their row and column, and those of other matrices", "[numbers]") {
    constexpr Size kSize = {16, 32};
    MatrixShader out(Number::Float32, Number::Float32);
    const Id number = out.type(Number::Float32);
    const Id word = out.type(Number::Uint32);
    const Id function = out.function(number, {word, word, number, number, word}, [&](const auto& given) {
        const Id place = out.scaleAndAdd(given[0], 1000, out.emit(spv::OpIMul, word, {given[1], given[4]}));
        const Id difference = out.emit(spv::OpFSub, number, {given[2], given[3]});
        return out.emit(spv::OpFAdd, number, {difference, out.emit(spv::OpConvertUToF, number, {place})});
    });
    const Id first = out.load(0, kSize);
    const Id result = out.emit(kOpPerElement, out.matrix(Number::Float32, kSize),
                               {first, function, out.load(4, kSize), out.constant(7)});
    out.check(result, kSize, [&](uint32_t row, uint32_t column) {
        return out.at(0, row, column) - out.at(4, row, column) + static_cast<int>(row * 1000 + column * 7);
    });
}

} // namespace scoria::test
