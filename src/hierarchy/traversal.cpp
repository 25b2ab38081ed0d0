#include "src/hierarchy/traversal.hpp"

#include "src/hierarchy/walker.hpp"

namespace scoria::hierarchy {
namespace {

/// The rays take steps of one kind in turn. Each goes just as it would alone.
template <typename Bits>
void proceedTogether(RayQuery* const* queries, uint64_t rays) {
    const auto forEach = [&](uint64_t set, const auto& action) {
        for (; set != 0; set &= set - 1) {
            action(Walker<Bits>(*queries[std::countr_zero(set)]), std::countr_zero(set));
        }
    };
    NextSteps next;
    uint64_t withHits = 0;
    uint64_t withCandidates = 0;
    forEach(rays, [&](Walker<Bits> walker, int number) {
        if (queries[number]->phase == RayQuery::kFresh) {
            walker.start();
            walker.enlist(next, number);
        } else if (queries[number]->phase == RayQuery::kUnderWay) {
            withHits |= uint64_t{1} << number;
        }
    });
    while ((withHits | next.node | next.instance | next.leaf) != 0) {
        forEach(std::exchange(withHits, 0), [&](Walker<Bits> walker, int number) {
            if (walker.offerHits()) {
                withCandidates |= uint64_t{1} << number;
            } else {
                walker.enlist(next, number);
            }
        });
        forEach(std::exchange(next.instance, 0), [&](Walker<Bits> walker, int number) {
            walker.visitInstance();
            walker.enlist(next, number);
        });
        do {
            // In short loops, more rays are in the processor at once.
            const uint64_t atNodes = std::exchange(next.node, 0);
            typename Walker<Bits>::Meeting meetings[TraversalKernels::kMaxRays];
            forEach(atNodes, [&](Walker<Bits> walker, int number) { walker.visitNode(meetings[number]); });
            forEach(atNodes, [&](Walker<Bits> walker, int number) {
                walker.push(meetings[number]);
                walker.enlist(next, number);
            });
        } while (std::popcount(next.node) > std::popcount(next.instance | next.leaf));
        forEach(std::exchange(next.leaf, 0), [&](Walker<Bits> walker, int number) {
            withHits |= uint64_t{walker.visitLeaf()} << number;
            walker.enlist(next, number);
        });
        next = {next.node & ~withHits, next.instance & ~withHits, next.leaf & ~withHits};
    }
    for (uint64_t ended = rays & ~withCandidates; ended != 0; ended &= ended - 1) {
        queries[std::countr_zero(ended)]->phase = RayQuery::kDone;
    }
}

[[gnu::flatten]] void proceedPortable(RayQuery* const* queries, uint64_t rays) {
    proceedTogether<PortableBits>(queries, rays);
}

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2,bmi,bmi2,popcnt")]] void proceedAvx2(RayQuery* const* queries, uint64_t rays) {
    proceedTogether<Avx2Bits>(queries, rays);
}
#endif

template <auto kProceed>
void forLanes(uint64_t address, uint64_t lanes, uint64_t action) {
    const auto* queries = reinterpret_cast<RayQuery* const*>(address);
    if (static_cast<RayQuery::Action>(action) == RayQuery::Action::Proceed) {
        kProceed(queries, lanes);
        return;
    }
    for (; lanes != 0; lanes &= lanes - 1) {
        if (RayQuery& query = *queries[std::countr_zero(lanes)]; query.phase == RayQuery::kUnderWay) {
            commit(query);
        }
    }
}

} // namespace

const TraversalKernels& traversalKernels([[maybe_unused]] Target target) {
    static constexpr TraversalKernels kPortable = {proceedPortable, forLanes<proceedPortable>};
#if defined(__aarch64__)
    return kPortable;
#else
    static constexpr TraversalKernels kAvx2 = {proceedAvx2, forLanes<proceedAvx2>};
    return *forVectorWidth(target, &kPortable, &kAvx2, &kAvx2);
#endif
}

} // namespace scoria::hierarchy
