// The results that ir.hpp promises where C++ or the CPU would leave a choice, against literal expected values.
#include "support.hpp"

#include "jit/ir/builder.hpp"
#include "jit/ir/op_table.hpp"

#include <bit>
#include <cmath>

namespace scoria::test {
namespace {

using namespace ir;

struct Case {
    Op op;
    Type from;
    Type to;
    uint64_t expected;
    std::vector<uint64_t> operands;
};

uint64_t f32(float value) {
    return std::bit_cast<uint32_t>(value);
}

uint64_t f64(double value) {
    return std::bit_cast<uint64_t>(value);
}

constexpr uint64_t kLowest32 = 0x80000000;
constexpr uint64_t kSignallingNan = 0x7f800001;
constexpr uint64_t kLowest64 = uint64_t{1} << 63;

std::vector<Case> cases() {
    using enum Type;
    return {
        {Op::Divide, I32, I32, 7, {7, 0}},
        {Op::Divide, I32, I32, kLowest32, {kLowest32, UINT32_MAX}},
        {Op::Divide, I32, I32, static_cast<uint32_t>(-3), {static_cast<uint32_t>(-7), 2}},
        {Op::Divide, I64, I64, kLowest64, {kLowest64, UINT64_MAX}},
        {Op::DivideUnsigned, I32, I32, 0, {UINT32_MAX - 1, UINT32_MAX}},
        {Op::DivideUnsigned, I32, I32, UINT32_MAX, {UINT32_MAX, 0}},
        {Op::Abs, I32, I32, kLowest32, {kLowest32}},
        {Op::ShiftLeft, I32, I32, 6, {3, 33}},
        {Op::ShiftRightSigned, I64, I64, UINT64_MAX, {kLowest64, 127}},
        {Op::CountLeadingZeros, I32, I32, 32, {0}},
        {Op::CountLeadingZeros, I64, I64, 64, {0}},
        {Op::AddPairs, I32, I32, 0xffff0003, {0x80000001, 0x80010002}},
        {Op::SubtractPairs, I32, I32, 0x7fff0000, {0x80000001, 0x00010002}},
        {Op::MultiplyPairs, I32, I32, 0xfffe0001, {0xffff0100, 0xffff01ff}},
        {Op::MaxPairs, I32, I32, 0x0001ffff, {0x8000ffff, 0x0001fffe}},
        {Op::DotPairs, I32, I32, static_cast<uint32_t>(-7), {0xfffe0003, 0x00050001}},
        {Op::DotPairs, I32, I32, kLowest32, {0x80008000, 0x80008000}},
        {Op::ShuffleBytes, I32, I32, 0x00881155, {0x44332211, 0x88776655, 0xf0070004}},
        {Op::Min, F32, F32, f32(1), {f32(NAN), f32(1)}},
        {Op::Max, F32, F32, f32(-0.0F), {f32(0), f32(-0.0F)}},
        {Op::Min, F32, F32, f32(0), {f32(-0.0F), f32(0)}},
        {Op::Max, F32, F32, f32(1), {kSignallingNan, f32(1)}},
        {Op::Min, F32, F32, kSignallingNan, {f32(1), kSignallingNan}},
        {Op::NotEqual, F32, Bool, 1, {f32(NAN), f32(NAN)}},
        {Op::LessEqual, F32, Bool, 0, {f32(NAN), f32(1)}},
        {Op::Multiply, F32, F32, 1, {2, f32(0.5F)}},
        {Op::Fma, F32, F32, f32(0x1p-24F), {f32(0x1.001p0F), f32(0x1.001p0F), f32(-0x1.002p0F)}},
        {Op::Fma, F32, F32, f32(0x1.002002p0F), {f32(0x1.001p0F), f32(0x1.001p0F), f32(0x1p-100F)}},
        {Op::RoundEven, F32, F32, f32(2), {f32(2.5F)}},
        {Op::RoundEven, F32, F32, f32(0x1p23F + 1), {f32(0x1p23F + 1)}},
        {Op::Ceil, F32, F32, f32(-0.0F), {f32(-0.5F)}},
        {Op::Floor, F32, F32, f32(-1), {f32(-0x1p-140F)}},
        {Op::Truncate, F64, F64, f64(-2), {f64(-2.9)}},
        {Op::Convert, F32, I32, kLowest32, {f32(3e9F)}},
        {Op::Convert, F32, I32, kLowest32, {f32(NAN)}},
        {Op::Convert, F32, I32, kLowest32, {f32(0x1p31F)}},
        {Op::Convert, F64, I32, kLowest32, {f64(3e9)}},
        {Op::Convert, F32, I64, kLowest64, {f32(NAN)}},
        {Op::Convert, I64, F32, f32(0x1.000002p62F), {0x4000004000000001}},
        {Op::ConvertUnsigned, I64, F32, f32(0x1.000002p63F), {0x8000008000000001}},
        {Op::ConvertUnsigned, F64, I32, UINT32_MAX, {f64(0x1p32)}},
        {Op::Convert, F64, I64, kLowest64, {f64(1e19)}},
        {Op::Convert, I32, I64, UINT64_MAX, {UINT32_MAX}},
        {Op::ConvertUnsigned, F32, I32, 3000000000, {f32(3e9F)}},
        {Op::ConvertUnsigned, F32, I32, UINT32_MAX, {f32(5e9F)}},
        {Op::ConvertUnsigned, F32, I32, 0, {f32(NAN)}},
        {Op::ConvertUnsigned, F64, I64, 0, {f64(-4)}},
        {Op::ConvertUnsigned, I32, F32, f32(0x1.000002p31F), {0x80000081}},
        {Op::FloatToHalf, F32, I32, 0x7bff, {f32(65519)}},
        {Op::FloatToHalf, F32, I32, 0x7c00, {f32(65520)}},
        {Op::FloatToHalf, F32, I32, 0x8002, {f32(-0x1.8p-24F)}},
        {Op::HalfToFloat, I32, F32, f32(0x1p-24F), {0xffff0001}},
    };
}

enum class Source : uint8_t { Constant, Uniform, Varying };

/// Operand i of case n is word 3n + i of argument 0, repeated for each lane. Its result is word n of argument 1.
Function functionFor(const std::vector<Case>& all, Source source) {
    Builder b("operations");
    for (size_t n = 0; n < all.size(); ++n) {
        Instruction instruction = {.op = all[n].op, .type = all[n].to};
        for (size_t i = 0; i < all[n].operands.size(); ++i) {
            const Address address = {b.argument(0), source == Source::Varying ? b.lane() * 8 : Value{},
                                     static_cast<int64_t>(3 * n + i) * 128};
            const Value operand =
                source == Source::Constant ? b.constant(all[n].from, all[n].operands[i]) : b.load(all[n].from, address);
            instruction.*kOperands[i] = operand.id();
        }
        const Value result = b.emit(instruction);
        REQUIRE(b.constantBits(result).has_value() == (source == Source::Constant));
        b.store({b.argument(1), {}, static_cast<int64_t>(n) * 8},
                all[n].to == Type::Bool ? convert(result, Type::I32) : result);
    }
    return b.finish();
}

} // namespace

TEST_CASE("Operations give the promised results at their edges, folded, scalar and in vectors") {
    const std::vector<Case> all = cases();
    std::vector<uint64_t> operands;
    for (const Case& each : all) {
        for (size_t i = 0; i < 3; ++i) {
            operands.insert(operands.end(), 16, i < each.operands.size() ? each.operands[i] : 0);
        }
    }
    const Source source = GENERATE(Source::Constant, Source::Uniform, Source::Varying);
    forEachTierAndTarget([&](Tier tier, Target target) {
        std::vector<uint64_t> results(all.size());
        runOn(tier, target, functionFor(all, source), operands.data(), results.data(), 1);
        for (size_t n = 0; n < all.size(); ++n) {
            CAPTURE(source, n, opInfo(all[n].op).name);
            CHECK(results[n] == all[n].expected);
        }
    });
}

TEST_CASE("A minimum or maximum with a constant gives the constant for NaN, and for the other zero") {
    const std::vector<uint32_t> inputs(16, GENERATE(uint32_t{kSignallingNan}, 0x80000000U));
    const bool isUniform = GENERATE(false, true);
    Builder b("limits");
    const Value x = b.load(Type::F32, {b.argument(0), isUniform ? Value{} : b.lane() * 4});
    b.store({b.argument(1)}, min(x, 0.0F));
    b.store({b.argument(1), {}, 4}, max(x, 1.0F));
    b.store({b.argument(1), {}, 8}, select(x < -1.0F, x, -1.0F));
    const Function function = b.finish();
    forEachTierAndTarget([&](Tier tier, Target target) {
        std::vector<float> results(3);
        runOn(tier, target, function, inputs.data(), results.data(), 1);
        CHECK(results == std::vector<float>{0, 1, -1});
        CHECK(!std::signbit(results[0]));
    });
}

TEST_CASE("A product is fused only with permission, and however often it is used") {
    const float inputs[] = {0x1.001p0F, -0x1.002p0F};
    const bool mayFuse = GENERATE(false, true);
    Builder b("fusing");
    b.setMayFuse(mayFuse);
    const Value factor = Pointer<float>(b.argument(0)).load();
    const Variable product = b.variable(factor * factor);
    b.store({b.argument(1)}, product.get() + (Pointer<float>(b.argument(0)) + 1).load());
    b.store({b.argument(1), {}, 4}, product.get());
    const Function function = b.finish();
    forEachTierAndTarget([&](Tier tier, Target target) {
        float results[2] = {};
        runOn(tier, target, function, inputs, results, 1);
        CHECK(results[0] == (mayFuse ? 0x1p-24F : 0));
        CHECK(results[1] == 0x1.002p0F);
    });
}

TEST_CASE("A call happens once for each batch that has an active lane") {
    using Log = std::vector<uint64_t>;
    const auto append = +[](uint64_t log, uint64_t batch, uint64_t) { reinterpret_cast<Log*>(log)->push_back(batch); };
    Builder b("call");
    b.ifThen(equal(b.invocation(), 9) | (b.invocation() > 40), [&] {
        b.call(Pointer<uint64_t>(b.argument(0)).load(), b.argument(1), convert(b.batch(), Type::I64), b.int64(0));
    });
    const Function function = b.finish();
    forEachTierAndTarget([&](Tier tier, Target target) {
        Log log;
        runOn(tier, target, function, &append, &log, 4);
        CHECK(log == Log{0, 2, 3});
    });
}

TEST_CASE("Float atomics apply in lane order") {
    Builder b("float atomics");
    const Value old =
        b.atomic(AtomicOp::Add, Ordering::Relaxed, {b.argument(1)}, {b.lane() < 3}, toFloat(b.lane() + 1));
    b.atomic(AtomicOp::Max, Ordering::AcquireRelease, {b.argument(1), {}, 4}, {}, toFloat(b.lane()));
    b.store({b.argument(1), b.lane() * 4, 8}, old, {b.lane() < 4});
    const Function function = b.finish();
    forEachTierAndTarget([&](Tier tier, Target target) {
        std::vector<float> memory = {10, 2, -1, -1, -1, -1};
        runOn(tier, target, function, nullptr, memory.data(), 1);
        CHECK(memory == std::vector<float>{16, 15, 10, 11, 13, 0});
    });
}

TEST_CASE("The builder refuses a value from an ended region, and mixed types") {
    Builder b("misuse");
    Value inner;
    b.ifThen(b.lane() < 3, [&] { inner = b.lane() + 1; });
    CHECK_THROWS_AS(inner + 1, std::logic_error);
    CHECK_THROWS_AS(b.lane() + b.float32(1), std::logic_error);
}

} // namespace scoria::test
