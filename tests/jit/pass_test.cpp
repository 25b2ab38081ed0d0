// What the passes must find for code to be fast. The random programs check only that it stays right.
#include "support.hpp"

#include "jit/ir/builder.hpp"
#include "jit/passes/lower.hpp"
#include "jit/passes/shapes.hpp"

#include <algorithm>

namespace scoria::test {
namespace {

using namespace ir;

Shape shapeOfStoredValue(const Function& source) {
    const Function function = lower(source).function;
    const auto store = std::find_if(function.code.begin(), function.code.end(),
                                    [](const Instruction& in) { return in.op == Op::Store; });
    return Shapes(function, Structure(function)).of(store->d);
}

Value longChain(Value value) {
    for (int link = 0; link < 20; ++link) {
        value = sqrt(value * value);
    }
    return value;
}

} // namespace

TEST_CASE("A loop counter stays uniform where lanes leave the loop one by one") {
    Builder b("counter");
    const Region outer = b.beginBlock();
    b.forRange(0, Pointer<uint32_t>(b.argument(0)).load(), [&](Value index) {
        b.breakIf(outer, b.lane() < index);
        b.store({b.argument(1), b.lane() * 4}, index);
    });
    b.end(outer);
    CHECK(shapeOfStoredValue(b.finish()).isUniform());
}

TEST_CASE("The rows and columns of a 16-wide workgroup give a linear address") {
    Builder b("tile");
    const Value row = divideUnsigned(b.invocation(), 16);
    const Value column = b.invocation() - row * 16;
    b.store({b.argument(1)}, (row * Pointer<uint32_t>(b.argument(0)).load() + column) * 4);
    CHECK(shapeOfStoredValue(b.finish()) == Shape{.stride = 4});
}

TEST_CASE("A short loop with a known count is written out") {
    Builder b("unrolled");
    b.forRange(0, b.int32(8), [&](Value index) { b.store({b.argument(1), index * 4}, index); });
    CHECK(!contains(optimize(lower(b.finish()), kPortableTarget).function, Op::Loop));
}

TEST_CASE("Paired batches still update shared memory in order, and an odd last one only once") {
    Builder b("paired");
    const Variable digit = b.variable(toFloat(b.batch() + 1));
    b.forRange(0, Pointer<uint32_t>(b.argument(0)).load(), [&](Value) { digit.set(longChain(digit.get())); });
    const Address number = {b.argument(1), b.lane() * 4};
    b.store(number, b.load(Type::I32, number) * 10 + toInt(digit.get()));
    const Function function = b.finish();
    REQUIRE(optimize(lower(function), kAvx512Target).batchesAtOnce == 2);
    forEachTierAndTarget([&](Tier tier, Target target) {
        const int32_t rounds = 3;
        std::vector<int32_t> numbers(16, 0);
        runOn(tier, target, function, &rounds, numbers.data(), 5);
        CHECK(numbers == std::vector<int32_t>(16, 12345));
    });
}

TEST_CASE("Thousands of variables and branches lower to code of a proportionate size") {
    constexpr int32_t kCount = 4000;
    Builder b("large");
    std::vector<Variable> variables;
    for (int32_t i = 0; i < kCount; ++i) {
        variables.push_back(b.variable(b.int32(0)));
    }
    Value sum = b.int32(0);
    for (int32_t i = 0; i < kCount; ++i) {
        b.ifThen(equal(b.lane(), b.batch() + i % 16), [&] { variables[i].set(i); });
        sum = sum + variables[i].get();
    }
    b.store({b.argument(1), b.lane() * 4}, sum);
    const Function function = b.finish();
    CHECK(lower(function).function.code.size() < 4 * kCount);
    std::vector<int32_t> sums(16);
    runOn(Tier::Interpret, kPortableTarget, function, nullptr, sums.data(), 1);
    CHECK(sums[3] == 250 * 3 + 16 * (249 * 250 / 2));
}

} // namespace scoria::test
