// Wide accesses must never reach past the bytes that were asked for, so these run them against unmapped pages.
#include "support.hpp"

#include "jit/ir/builder.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <numeric>

namespace scoria::test {
namespace {

using namespace ir;

const auto kPageBytes = static_cast<int32_t>(sysconf(_SC_PAGESIZE));

/// One page with nothing mapped on either side.
class GuardedPage {
public:
    GuardedPage() { mprotect(bytes(), kPageBytes, PROT_READ | PROT_WRITE); }
    ~GuardedPage() { munmap(mapping_, 3 * static_cast<size_t>(kPageBytes)); }

    uint8_t* bytes() { return static_cast<uint8_t*>(mapping_) + kPageBytes; }

private:
    void* mapping_ = mmap(nullptr, 3 * static_cast<size_t>(kPageBytes), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
};

struct Layout {
    int32_t elementBytes;
    int32_t elementCount;
};

/// Copies records from the end of one page to the end of another. Lanes 11 and up are off the page, and masked.
Function copyRecords(Layout layout, bool hidesStride) {
    Builder b("copy");
    const int32_t recordBytes = layout.elementBytes * layout.elementCount;
    const Value lane = hidesStride ? b.lane() ^ 1 : b.lane();
    const Value offset = lane * recordBytes + (kPageBytes - 11 * recordBytes);
    const Access access = {lane < 11, kNoFlags, static_cast<uint8_t>(layout.elementBytes)};
    std::vector<Value> elements(layout.elementCount);
    for (int32_t i = 0; i < layout.elementCount; ++i) {
        elements[i] = b.load(Type::I32, {b.argument(0), offset, int64_t{i} * layout.elementBytes}, access);
    }
    for (int32_t i = 0; i < layout.elementCount; ++i) {
        b.store({b.argument(1), offset, int64_t{i} * layout.elementBytes}, elements[i], access);
    }
    return b.finish();
}

} // namespace

TEST_CASE("Records that end at an unmapped page are copied exactly") {
    const Layout layout = GENERATE(Layout{1, 1}, Layout{1, 3}, Layout{2, 3}, Layout{4, 1}, Layout{4, 2}, Layout{4, 3},
                                   Layout{4, 5}, Layout{4, 7}, Layout{4, 11});
    const bool hidesStride = GENERATE(false, true);
    CAPTURE(layout.elementBytes, layout.elementCount, hidesStride);
    GuardedPage source;
    std::iota(source.bytes(), source.bytes() + kPageBytes, uint8_t{1});
    std::vector<uint8_t> expected(source.bytes(), source.bytes() + kPageBytes);
    std::fill_n(expected.begin(), kPageBytes - 11 * layout.elementBytes * layout.elementCount, 0);
    forEachTierAndTarget([&](Tier tier, Target target) {
        GuardedPage destination;
        runOn(tier, target, copyRecords(layout, hidesStride), source.bytes(), destination.bytes(), 1);
        CHECK(std::equal(expected.begin(), expected.end(), destination.bytes()));
    });
}

TEST_CASE("Records that follow each other with no gap are stored in lane order") {
    const int32_t wordCount = GENERATE(2, 3, 4, 8, 12, 16);
    CAPTURE(wordCount);
    const int32_t firstByte = kPageBytes - 16 * 4 * wordCount;
    Builder b("records");
    for (int32_t word = 0; word < wordCount; ++word) {
        b.store({b.argument(1), b.lane() * (4 * wordCount), firstByte + int64_t{4} * word},
                b.lane() * wordCount + word);
    }
    const Function function = b.finish();
    std::vector<uint32_t> expected(kPageBytes / 4, 0);
    std::iota(expected.begin() + firstByte / 4, expected.end(), 0);
    forEachTierAndTarget([&](Tier tier, Target target) {
        GuardedPage destination;
        runOn(tier, target, function, nullptr, destination.bytes(), 1);
        CHECK(std::memcmp(destination.bytes(), expected.data(), kPageBytes) == 0);
    });
}

TEST_CASE("Records a uniform step apart are read in lane order, wherever the offsets were worked out") {
    const int32_t wordCount = GENERATE(1, 2, 3, 4);
    const int32_t step = GENERATE(0, 5, 16, -28);
    const bool hasBarrier = GENERATE(false, true);
    const bool countsBatches = GENERATE(false, true);
    CAPTURE(wordCount, step, hasBarrier, countsBatches);
    constexpr int32_t kCount = 32;
    const int32_t lastIndex = countsBatches ? kCount - 1 : 15;
    const int32_t firstByte = step < 0 ? -step * lastIndex : kPageBytes - 4 * wordCount - step * lastIndex;
    Builder b("steps");
    const Value offset = (countsBatches ? b.invocation() : b.lane()) * Pointer<uint32_t>(b.argument(1)).load();
    if (hasBarrier) {
        b.barrier();
    }
    for (int64_t word = 0; word < wordCount; ++word) {
        b.store({b.argument(1), b.invocation() * 16, 4 + 4 * word},
                b.load(Type::I32, {b.argument(0), offset, firstByte + 4 * word}, kAlwaysThere));
    }
    const Function function = b.finish();
    GuardedPage source;
    std::iota(source.bytes(), source.bytes() + kPageBytes, uint8_t{1});
    std::vector<int32_t> initial(1 + 4 * kCount, 0);
    initial[0] = step;
    std::vector<int32_t> expected = initial;
    for (ptrdiff_t i = 0; i < kCount; ++i) {
        std::memcpy(&expected[1 + 4 * i], source.bytes() + firstByte + (i & lastIndex) * step, size_t{4} * wordCount);
    }
    forEachTierAndTarget([&](Tier tier, Target target) {
        std::vector<int32_t> memory = initial;
        runOn(tier, target, function, source.bytes(), memory.data(), kCount / 16);
        CHECK(memory == expected);
    });
}

TEST_CASE("A uniform load is not made where no lane is active") {
    const int32_t loadCount = GENERATE(1, 20);
    Builder b("guarded");
    b.ifThen(notEqual(b.load(Type::I32, {b.argument(1), b.lane() * 4}), 7), [&] {
        Value sum = b.lane();
        for (int64_t i = 0; i < loadCount; ++i) {
            sum = sum + b.load(Type::I32, {b.argument(0), {}, i * 4}, {.flags = kInvariant});
        }
        b.store({b.argument(1), b.lane() * 4}, sum);
    });
    const Function function = b.finish();
    forEachTierAndTarget([&](Tier tier, Target target) {
        std::vector<int32_t> memory(16, 7);
        runOn(tier, target, function, nullptr, memory.data(), 2);
        CHECK(memory == std::vector<int32_t>(16, 7));
    });
}

TEST_CASE("Hundreds of masked stores in a row compile, and each writes its own lanes") {
    constexpr uint32_t kRows = 512;
    Builder b("rows");
    const Value lanes = b.load(Type::I32, {b.argument(0), b.lane() * 4});
    for (uint32_t row = 0; row < kRows; ++row) {
        b.store({b.argument(1), b.lane() * 4, int64_t{row} * 64}, shuffle(lanes, row), {lanes < 12, kSafe | kOwned});
    }
    const Function function = b.finish();
    std::vector<uint32_t> input(16);
    std::iota(input.begin(), input.end(), 0);
    std::vector<uint32_t> expected(size_t{kRows} * 16);
    for (uint32_t i = 0; i < expected.size(); ++i) {
        expected[i] = i % 16 < 12 ? i / 16 % 16 : 99;
    }
    for (const Tier tier : {Tier::Interpret, Tier::Quick, Tier::Jit}) {
        std::vector<uint32_t> output(expected.size(), 99);
        runOn(tier, availableTargets().back(), function, input.data(), output.data(), 1);
        CHECK((output == expected));
    }
}

} // namespace scoria::test
