// bfloat16, the floats of 8 bits, cooperative matrices and untyped pointers.
#include "common/matrix_product.hpp"
#include "support/observation.hpp"

#include <bit>
#include <cmath>
#include <random>

namespace scoria::test {
namespace {

using Id = SpirvWriter::Id;

GpuOptions withNumberTypes() {
    return {
        .api = Api::Recent,
        .extensions = {
            cooperativeMatrixExtension(),
            {VK_KHR_SHADER_BFLOAT16_EXTENSION_NAME,
             VkPhysicalDeviceShaderBfloat16FeaturesKHR{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_BFLOAT16_FEATURES_KHR,
                                                       nullptr, VK_TRUE, VK_TRUE, VK_TRUE}},
            {VK_EXT_SHADER_FLOAT8_EXTENSION_NAME,
             VkPhysicalDeviceShaderFloat8FeaturesEXT{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT8_FEATURES_EXT,
                                                     nullptr, VK_TRUE, VK_TRUE}}}};
}

/// A binary float, from its definition.
struct FloatFormat {
    int exponentBits;
    int fractionBits;
    /// The bits of the largest finite number.
    uint32_t largest;

    uint32_t sign() const { return 1U << (exponentBits + fractionBits); }

    /// Of a finite number.
    double valueOf(uint32_t bits) const {
        const auto exponent = static_cast<int>((bits & ~sign()) >> fractionBits);
        const uint32_t significand = bits % (1U << fractionBits) + (exponent != 0 ? 1U << fractionBits : 0);
        const int bias = (1 << (exponentBits - 1)) - 1;
        return std::ldexp(significand, std::max(exponent, 1) - bias - fractionBits) * ((bits & sign()) != 0 ? -1 : 1);
    }
};

FloatFormat formatOf(Number number) {
    switch (number) {
    case Number::Float16: return {5, 10, 0x7BFF};
    case Number::BFloat16: return {8, 7, 0x7F7F};
    case Number::Float8E4M3: return {4, 3, 0x7E};
    case Number::Float8E5M2: return {5, 2, 0x7B};
    default: return {8, 23, 0x7F7FFFFF};
    }
}

uint32_t bitsAt(const Buffer& buffer, Number number, size_t index) {
    uint32_t bits = 0;
    std::memcpy(&bits, &buffer.as<std::byte>()[index * bytesOf(number)], bytesOf(number));
    return bits;
}

double valueAt(const Buffer& buffer, Number number, size_t index) {
    const uint32_t bits = bitsAt(buffer, number, index);
    switch (number) {
    case Number::Sint8: return static_cast<int8_t>(bits);
    case Number::Sint32: return static_cast<int32_t>(bits);
    case Number::Uint8:
    case Number::Uint32: return bits;
    default: return formatOf(number).valueOf(bits);
    }
}

/// Any integers. Floats are ±1 to ±3.5 with two bits of fraction, so that sums of their products are exact in 32 bits.
Buffer randomMatrix(const Gpu& gpu, Number number, uint32_t size, uint32_t seed) {
    std::mt19937 random(seed);
    Buffer matrix(gpu, size_t{size} * size * bytesOf(number));
    for (size_t offset = 0; offset < matrix.size(); offset += bytesOf(number)) {
        uint32_t bits = random();
        if (number != Number::Sint8 && number != Number::Uint8) {
            const FloatFormat format = formatOf(number);
            const uint32_t one = ((1U << (format.exponentBits - 1)) - 1) << format.fractionBits;
            bits = (bits & format.sign()) | (one + (bits % 8 << (format.fractionBits - 2)));
        }
        std::memcpy(&matrix.as<std::byte>()[offset], &bits, bytesOf(number));
    }
    return matrix;
}

void run(const Gpu& gpu, SpirvWriter& shader, const std::vector<Resource>& buffers, uint32_t groupCount,
         uint32_t groupSize = 1) {
    Layout layout(gpu, std::vector(buffers.size(), VK_DESCRIPTOR_TYPE_STORAGE_BUFFER));
    const VkDescriptorSet set = layout.createSet(buffers);
    const Pipeline pipeline(gpu, layout, shader.finish(groupSize));
    gpu.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, groupCount, 1, 1);
    });
}

} // namespace

TEST_CASE("Small floats round to the nearest, with ties to even, and widen exactly", "[numbers]") {
    const Number number = GENERATE(Number::BFloat16, Number::Float8E4M3, Number::Float8E5M2);
    CAPTURE(number);
    const FloatFormat format = formatOf(number);
    // The subnormal numbers of bfloat16 are those of 32 bits too, which a driver may flush.
    const bool isWide = number == Number::BFloat16;
    std::vector<float> given;
    std::vector<uint32_t> expected;
    for (uint32_t low = isWide ? 0x80 : 0; low < format.largest; low += isWide ? 127 : 1) {
        const uint32_t bits = low | (low % 3 == 0 ? format.sign() : 0);
        const auto tie = static_cast<float>((format.valueOf(bits) + format.valueOf(bits + 1)) / 2);
        given.insert(given.end(), {static_cast<float>(format.valueOf(bits)), std::nextafter(tie, 0.0F), tie,
                                   std::nextafter(tie, tie * INFINITY)});
        expected.insert(expected.end(), {bits, bits, bits + bits % 2, bits + 1});
    }

    SpirvWriter out;
    const Id index = out.builtIn(spv::BuiltInGlobalInvocationId)[0];
    const Id wide = out.pointerTo(out.array(0, Number::Float32), index);
    const Id narrowed =
        out.emit(spv::OpFConvert, out.type(number), {out.emit(spv::OpLoad, out.type(Number::Float32), {wide})});
    out.emit(spv::OpStore, {out.pointerTo(out.array(1, number), index), narrowed});
    out.emit(spv::OpStore, {wide, out.emit(spv::OpFConvert, out.type(Number::Float32), {narrowed})});
    const Gpu gpu(withNumberTypes());
    const Buffer floats(gpu, given);
    const Buffer small(gpu, given.size() * bytesOf(number));
    run(gpu, out, {floats, small}, count(given));
    for (size_t place = 0; place < given.size(); ++place) {
        CAPTURE(given[place]);
        REQUIRE(bitsAt(small, number, place) == expected[place]);
        REQUIRE(floats.as<float>()[place] == format.valueOf(expected[place]));
    }
}

TEST_CASE("A product of cooperative matrices is exact where every partial sum is", "[numbers]") {
    constexpr uint32_t kSize = 32;
    const ProductInfo info = GENERATE(values<ProductInfo>({{Number::Float32, Number::Float32, kSize},
                                                           {Number::Float16, Number::Float32, kSize, 1, 1, true},
                                                           {Number::BFloat16, Number::Float32, kSize},
                                                           {Number::Float8E4M3, Number::Float32, kSize},
                                                           {Number::Sint8, Number::Sint32, kSize, 2, 1},
                                                           {Number::Uint8, Number::Uint32, kSize, 1, 1, true}}));
    CAPTURE(info.factor);
    const Gpu gpu(withNumberTypes());
    const Buffer left = randomMatrix(gpu, info.factor, kSize, 1);
    const Buffer right = randomMatrix(gpu, info.factor, kSize, 2);
    const Buffer product(gpu, size_t{kSize} * kSize * bytesOf(info.sum));
    const MatrixProduct work(gpu, info, left, right, product);
    gpu.run([&](VkCommandBuffer commands) { work.record(commands); });
    for (size_t row = 0; row < kSize; ++row) {
        for (size_t column = 0; column < kSize; ++column) {
            double sum = 0;
            for (size_t k = 0; k < kSize; ++k) {
                sum += valueAt(left, info.factor, row * kSize + k) *
                       valueAt(right, info.factor, info.isRightColumnMajor ? column * kSize + k : k * kSize + column);
            }
            CAPTURE(row, column);
            REQUIRE(valueAt(product, info.sum, row * kSize + column) == sum);
        }
    }
}

TEST_CASE("A cooperative matrix of integers can be multiplied by a scalar", "[numbers]") {
    SpirvWriter out;
    out.require(kCapabilityMatrix, "SPV_KHR_cooperative_matrix");
    const Id side = out.constant(16);
    const Id matrix = out.type(kOpTypeMatrix, {out.type(Number::Uint32), out.constant(spv::ScopeSubgroup), side, side,
                                               out.constant(kUseAccumulator)});
    const Id sevens = out.emit(spv::OpCompositeConstruct, matrix, {out.constant(7)});
    const Id product = out.emit(spv::OpMatrixTimesScalar, matrix, {sevens, out.constant(6)});
    out.emit(kOpMatrixStore,
             {out.pointerTo(out.array(0, Number::Uint32), out.constant(0)), product, out.constant(0), side});

    const Gpu gpu(withNumberTypes());
    const Buffer words(gpu, std::vector<uint32_t>(256));
    run(gpu, out, {words}, 1, 16);
    CHECK(words.read<uint32_t>() == std::vector<uint32_t>(256, 42));
}

TEST_CASE("An untyped pointer sees one buffer as bytes, words and floats", "[numbers]") {
    constexpr uint32_t kCapabilityUntypedPointers = 4473;
    constexpr uint32_t kOpTypeUntypedPointer = 4417;
    constexpr uint32_t kOpUntypedVariable = 4418;
    constexpr uint32_t kOpUntypedAccessChain = 4419;
    constexpr uint32_t kOpUntypedArrayLength = 4425;
    SpirvWriter out;
    out.require(kCapabilityUntypedPointers, "SPV_KHR_untyped_pointers");
    const Id word = out.type(Number::Uint32);
    const Id pointer = out.type(kOpTypeUntypedPointer, {spv::StorageClassStorageBuffer});
    const Id memory =
        out.bindBuffer(0, kOpUntypedVariable, pointer, {spv::StorageClassStorageBuffer, out.blockOf(Number::Uint32)});
    const auto at = [&](Number element, uint32_t index) {
        return out.emit(kOpUntypedAccessChain, pointer,
                        {out.blockOf(element), memory, out.constant(0), out.constant(index)});
    };
    const Id byte = out.emit(spv::OpLoad, out.type(Number::Uint8), {at(Number::Uint8, 2)});
    out.emit(spv::OpStore, {at(Number::Uint8, 5), byte});
    // The type of a store need not be that of the chain.
    out.emit(spv::OpStore, {at(Number::Uint32, 2), out.emit(spv::OpConvertUToF, out.type(Number::Float32), {byte})});
    out.emit(spv::OpStore,
             {at(Number::Uint32, 3), out.emit(kOpUntypedArrayLength, word, {out.blockOf(Number::Uint8), memory, 0})});

    // An untyped chain takes its own type, whatever that of its base.
    const Id asBytes =
        out.emit(kOpUntypedAccessChain, pointer,
                 {out.blockOf(Number::Uint8), out.array(1, Number::Uint32).variable, out.constant(0), out.constant(1)});
    out.emit(spv::OpStore, {asBytes, byte});

    // Blocks of shared memory that are not decorated Aliased lie apart.
    const Id block = out.type(spv::OpTypeStruct, {word});
    out.decorate(block, {spv::DecorationBlock});
    const Id toShared = out.type(kOpTypeUntypedPointer, {spv::StorageClassWorkgroup});
    const Id first = out.declare(kOpUntypedVariable, toShared, {spv::StorageClassWorkgroup, block});
    out.emit(spv::OpStore, {first, out.constant(5)});
    out.emit(spv::OpStore,
             {out.declare(kOpUntypedVariable, toShared, {spv::StorageClassWorkgroup, block}), out.constant(6)});
    out.emit(spv::OpStore, {at(Number::Uint32, 4), out.emit(spv::OpLoad, word, {first})});

    const Gpu gpu({.api = Api::Recent,
                   .extensions = {{VK_KHR_SHADER_UNTYPED_POINTERS_EXTENSION_NAME,
                                   VkPhysicalDeviceShaderUntypedPointersFeaturesKHR{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_UNTYPED_POINTERS_FEATURES_KHR, nullptr,
                                       VK_TRUE}}}});
    const Buffer words(gpu, std::vector{0x44332211U, 0xFFFFFFFFU, 0U, 0U, 0U});
    const Buffer typed(gpu, std::vector{0U, 0U});
    run(gpu, out, {words, typed}, 1);
    CHECK(typed.read<uint32_t>() == std::vector{0x3300U, 0U});
    CHECK(words.read<uint32_t>() ==
          std::vector{0x44332211U, 0xFFFF33FFU, std::bit_cast<uint32_t>(float{0x33}), 20U, 5U});
}

} // namespace scoria::test
