#include "jit/spirv/instructions/matrix_product.hpp"

#include "jit/spirv/storage/matrices.hpp"

#include <array>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// The sums of six rows take 12 of AVX2's 16 registers, or 24 of NEON's 32, and leave room for the factors.
constexpr std::array<uint32_t, 3> kRowsAtOnce = {6, 5, 5};
/// Written out in full, a few products would not fit the CPU's cache of decoded instructions.
constexpr uint32_t kStepsInRound = 4;

// The bits of the instruction's operands.
constexpr uint32_t kSignedA = 1;
constexpr uint32_t kSignedB = 2;
constexpr uint32_t kSignedC = 4;
constexpr uint32_t kSignedResult = 8;
constexpr uint32_t kSaturates = 16;

/// Both factors in memory. A step takes a word from each row of A, and a row of words from B.
struct Factors {
    Value a;
    Value b;
    uint32_t stepCount;
    uint32_t chunksAcross; ///< In B, and in the sums.
};

/// Integers take 16 bits, so that a word holds those of two values of k.
Factors stageIntegers(Context& context, const Scalars& a, const Scalars& b, const MatrixShape& shapeOfB) {
    ir::Builder& builder = context.builder;
    const uint32_t across = shapeOfB.chunksAcross;
    const Factors factors = {allocateChunks(context, static_cast<uint32_t>(a.size() / 2)),
                             allocateChunks(context, static_cast<uint32_t>(b.size() / 2)), shapeOfB.rows / 2, across};
    for (uint32_t chunk = 0; chunk < a.size(); ++chunk) {
        builder.store({factors.a, builder.lane() * 2, chunk * kChunkBytes / 2}, a[chunk],
                      {.flags = kOwnMemory.flags, .bytes = 2});
    }
    for (uint32_t chunk = 0; chunk < b.size() / 2; ++chunk) {
        const uint32_t even = chunk + chunk / across * across;
        builder.store(chunkIn(factors.b, chunk), (b[even] & 0xFFFF) | b[even + across] << 16, kOwnMemory);
    }
    return factors;
}

/// Adds to the sums in one chunk of each of some rows, with the terms of each sum in the order of k.
void addBlock(const Factors& factors, uint32_t firstRow, uint32_t rowCount, uint32_t chunk, Scalars& sums) {
    ir::Builder& builder = factors.a.builder();
    const ir::Type type = sums[0].type();
    const auto sumIn = [&](uint32_t row) -> Value& { return sums[(firstRow + row) * factors.chunksAcross + chunk]; };
    std::vector<ir::Variable> totals;
    for (uint32_t row = 0; row < rowCount; ++row) {
        totals.push_back(builder.variable(sumIn(row)));
    }
    const ir::Variable steps = builder.variable(builder.int64(0));
    const ir::Region loop = builder.beginLoop(ir::kStaysRolled);
    const Value done = steps.get();
    const Value inA = factors.a + done * 4;
    const Value inB = factors.b + done * (factors.chunksAcross * kChunkBytes);
    for (uint32_t step = 0; step < kStepsInRound; ++step) {
        const Value b = builder.load(type, chunkIn(inB, step * factors.chunksAcross + chunk), kOwnMemory);
        for (uint32_t row = 0; row < rowCount; ++row) {
            const Value a =
                builder.load(type, {inA, {}, ((firstRow + row) * factors.stepCount + step) * 4}, kOwnMemory);
            const Value sum = totals[row].get();
            totals[row].set(type == ir::Type::F32 ? fma(a, b, sum) : sum + dotPairs(a, b));
        }
    }
    steps.set(done + kStepsInRound);
    builder.breakIf(loop, equal(done + kStepsInRound, factors.stepCount));
    builder.end(loop);
    for (uint32_t row = 0; row < rowCount; ++row) {
        sumIn(row) = totals[row].get();
    }
}

void addProduct(const Factors& factors, Scalars& sums) {
    factors.a.builder().fence(ir::Ordering::Relaxed);
    for (uint32_t row = 0, block = 0; row * factors.chunksAcross < sums.size(); ++block) {
        const uint32_t rowCount = kRowsAtOnce[block % kRowsAtOnce.size()];
        for (uint32_t chunk = 0; chunk < factors.chunksAcross; ++chunk) {
            addBlock(factors, row, rowCount, chunk, sums);
        }
        row += rowCount;
    }
}

Value addSaturating(Value product, Value addend, uint32_t operands, uint32_t width) {
    const bool isSigned = (operands & kSignedResult) != 0;
    const Value sum = convert(product, ir::Type::I64) +
                      resize(addend, ir::Type::I64, (operands & kSignedC) != 0 ? As::Signed : As::Unsigned);
    const int64_t limit = int64_t{1} << (isSigned ? width - 1 : width);
    return toInt(clamp(sum, isSigned ? -limit : 0, limit - 1));
}

} // namespace

void emitMatrixProduct(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const auto typeOf = [&](uint32_t index) -> const Type& { return *values.object(instruction[index]).type; };
    const MatrixShape a(typeOf(2));
    const MatrixShape b(typeOf(3));
    const MatrixShape c(typeOf(4));
    require(a.columns() == b.rows && a.rows == c.rows && b.columns() == c.columns(),
            "the sizes of matrices that are multiplied do not fit");
    const Type& result = values.resultType(instruction).scalar();
    const bool isFloat = result.kind == Kind::Float;
    const auto suits = [&](const Type& factor) {
        return factor.element->kind == result.kind && (isFloat || factor.width == 8);
    };
    require(suits(typeOf(2)) && suits(typeOf(3)),
            "matrices that are multiplied must be of floats or of 8-bit integers");

    const uint32_t operands = instruction.size() > 5 ? instruction[5] : 0;
    const auto numbers = [&](uint32_t index, uint32_t signBit) {
        const As integers = (operands & signBit) != 0 ? As::Signed : As::Unsigned;
        return values.numbers(instruction[index], isFloat ? As::Float : integers);
    };
    const auto floats = [&](uint32_t index) { return stageFloats(context, values.object(instruction[index])); };
    const Scalars addends = numbers(4, kSignedC);
    values.charge(typeOf(2).count + typeOf(3).count + addends.size() * kStepsInRound);
    const bool saturates = !isFloat && (operands & kSaturates) != 0;
    Scalars sums = saturates ? Scalars(addends.size(), context.builder.int32(0)) : addends;
    if (isFloat) {
        addProduct({floats(2), floats(3), b.rows, b.chunksAcross}, sums);
    } else {
        const Scalars left = numbers(2, kSignedA);
        addProduct(stageIntegers(context, left, numbers(3, kSignedB), b), sums);
    }
    for (uint32_t chunk = 0; saturates && chunk < sums.size(); ++chunk) {
        sums[chunk] = addSaturating(sums[chunk], addends[chunk], operands, result.width);
    }
    values.defineNumbers(instruction, std::move(sums));
}

} // namespace scoria::jit::spirv
