#include "jit/stages/index_fetch.hpp"

#include "jit/ir/builder.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

using namespace ir;

constexpr int64_t kPrefetchBytes = 2048;

Function buildIndexFetch(uint32_t indexBytes, bool primitiveRestart) {
    Builder b("index fetch");
    const Value work = b.argument(1);
    const Value position = b.invocation();

    const Value readable = position < b.field(Type::I32, work, offsetof(IndexWork, readableCount));
    const Address source{b.field(Type::I64, work, offsetof(IndexWork, source)), position * indexBytes};
    const Value index = b.load(Type::I32, source, {readable, kInvariant, static_cast<uint8_t>(indexBytes % 4)});
    b.store({b.field(Type::I64, work, offsetof(IndexWork, indices)), position * 4}, index);

    b.prefetch(source.base + convert(b.batch() * (kLanes * indexBytes), Type::I64), kPrefetchBytes);

    const auto accumulate = [&](size_t member, auto combine) {
        const Address running{work, b.lane() * 4, static_cast<int64_t>(member)};
        b.store(running, combine(b.load(Type::I32, running)));
    };
    Value isVertex = position < b.field(Type::I32, work, offsetof(IndexWork, count));
    if (primitiveRestart) {
        const Value isRestart = isVertex & equal(index, b.field(Type::I32, work, offsetof(IndexWork, restartIndex)));
        accumulate(offsetof(IndexWork, restarts), [&](Value count) { return count + select(isRestart, 1, 0); });
        isVertex = isVertex & !isRestart;
    }
    accumulate(offsetof(IndexWork, lowest), [&](Value low) { return minUnsigned(low, select(isVertex, index, -1)); });
    accumulate(offsetof(IndexWork, highest), [&](Value high) { return maxUnsigned(high, select(isVertex, index, 0)); });
    return b.finish();
}

} // namespace scoria::jit
