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

TEST_CASE("A tile of sums that nested loops index needs no choice among its variables") {
    Builder b("tile");
    std::vector<Variable> sums;
    for (int cell = 0; cell < 16; ++cell) {
        sums.push_back(b.variable(b.lane()));
    }
    b.forRange(0, Pointer<uint32_t>(b.argument(0)).load(), [&](Value step) {
        b.forRange(0, b.int32(4), [&](Value row) {
            b.forRange(0, b.int32(4), [&](Value column) {
                for (int cell = 0; cell < 16; ++cell) {
                    sums[cell].set(
                        select(equal(row * 4 + column, cell), sums[cell].get() * step + row, sums[cell].get()));
                }
            });
        });
    });
    for (int cell = 0; cell < 16; ++cell) {
        b.store({b.argument(1), b.lane() * 4, cell * 64}, sums[cell].get());
    }
    CHECK(!contains(lower(b.finish()).function, Op::Select));
}

TEST_CASE("A loop is written out for every tier if the shader asks for it") {
    const bool asks = GENERATE(false, true);
    Builder b("hinted");
    const Variable counter = b.variable(b.int32(0));
    const Region loop = b.beginLoop(asks ? kUnrolls : kNoFlags);
    b.breakIf(loop, counter.get() >= 100);
    b.store({b.argument(1), counter.get() * 4}, b.batch());
    counter.set(counter.get() + 1);
    b.end(loop);
    CHECK(contains(lower(b.finish()).function, Op::Loop) == !asks);
}

TEST_CASE("A check that the range of an index makes needless is dropped, and no other") {
    const uint32_t limit = GENERATE(15 * 68 + 4 * 4, 15 * 68 + 4 * 4 + 1);
    Builder b("range");
    const Value fifth = divideUnsigned(b.invocation(), 5);
    const Value offset = b.lane() * 68 + (b.invocation() - fifth * 5) * 4;
    b.store({b.argument(1), offset}, b.batch(), {lessUnsigned(offset, limit)});
    CHECK(contains(lower(b.finish()).function, Op::LessUnsigned) == (limit == 15 * 68 + 4 * 4));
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
