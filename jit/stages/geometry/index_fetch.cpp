#include "jit/stages/geometry/index_fetch.hpp"

namespace scoria::jit {

using namespace ir;

constexpr int64_t kPrefetchBytes = 2048;

Function generate(const IndexFetchKey& key) {
    Builder b("index fetch");
    const Pointer<IndexWork> work = IndexFetchRoutine::second(b);
    const Value position = b.invocation();

    const Value readable = position < work[&IndexWork::readableCount].load();
    const Address source{work[&IndexWork::source].load(), position * key.indexBytes};
    const Value index = b.load(Type::I32, source, {readable, kInvariant, static_cast<uint8_t>(key.indexBytes % 4)});
    (work[&IndexWork::indices].follow() + position).store(index);

    b.prefetch(source.base + convert(b.batch() * (kLanes * key.indexBytes), Type::I64), kPrefetchBytes);

    const auto accumulate = [&](auto member, auto combine) {
        const Pointer<uint32_t> running = work[member][b.lane()].with(kNoFlags);
        running.store(combine(running.load()));
    };
    Value isVertex = position < work[&IndexWork::count].load();
    if (key.primitiveRestart) {
        const Value isRestart = isVertex & equal(index, work[&IndexWork::restartIndex].load());
        accumulate(&IndexWork::restarts, [&](Value count) { return count + select(isRestart, 1, 0); });
        isVertex = isVertex & !isRestart;
    }
    accumulate(&IndexWork::lowest, [&](Value low) { return minUnsigned(low, select(isVertex, index, -1)); });
    accumulate(&IndexWork::highest, [&](Value high) { return maxUnsigned(high, select(isVertex, index, 0)); });
    return b.finish();
}

} // namespace scoria::jit
