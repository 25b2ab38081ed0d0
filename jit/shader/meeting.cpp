#include "jit/shader/meeting.hpp"

#include <algorithm>
#include <span>

namespace scoria::jit {
namespace {

std::span<const uint32_t> placeOf(const Visit& visit) {
    return {visit.place, visit.placeLength};
}

bool isAtBarrier(const Seat& seat) {
    return seat.waiting != nullptr && seat.waiting->purpose == Visit::kWorkgroupBarrier;
}

void release(Seat& seat) {
    if (seat.waiting != nullptr) {
        seat.waiting->isOver = 1;
        seat.waiting = nullptr;
    }
}

void meet(std::span<Seat> subgroup) {
    const Visit* earliest = nullptr;
    for (const Seat& seat : subgroup) {
        if (seat.waiting == nullptr && seat.hasLeft == 0) {
            return;
        }
        if (seat.waiting != nullptr && !isAtBarrier(seat) &&
            (earliest == nullptr || std::ranges::lexicographical_compare(placeOf(*seat.waiting), placeOf(*earliest)))) {
            earliest = seat.waiting;
        }
    }
    const auto meets = [&](const Seat& seat) {
        return earliest != nullptr && seat.waiting != nullptr &&
               std::ranges::equal(placeOf(*seat.waiting), placeOf(*earliest));
    };
    for (size_t from = 0; from < subgroup.size(); ++from) {
        for (size_t to = 0; to < subgroup.size() && meets(subgroup[from]); ++to) {
            if (to != from && meets(subgroup[to])) {
                const Visit& giver = *subgroup[from].waiting;
                Visit& taker = *subgroup[to].waiting;
                taker.lanes |= giver.lanes;
                taker.votes |= giver.votes;
                std::copy_n(giver.values + from * kLanes, kLanes, taker.values + from * kLanes);
            }
        }
    }
    for (Seat& seat : subgroup) {
        if (meets(seat)) {
            release(seat);
        }
    }
}

} // namespace

void attend(uint64_t seats, uint64_t visit, uint64_t /*unused*/) noexcept {
    auto& own = *reinterpret_cast<Visit*>(visit);
    const std::span all(reinterpret_cast<Seat*>(seats), own.batchCount);
    if (own.isOver != 0) {
        return;
    }
    all[own.batch] = own.purpose == Visit::kLeaving ? Seat{nullptr, 1} : Seat{&own, 0};
    if (std::ranges::all_of(all, [](const Seat& seat) { return isAtBarrier(seat) || seat.hasLeft != 0; })) {
        std::ranges::for_each(all, release);
        return;
    }
    const uint32_t first = own.batch / own.batchesInSubgroup * own.batchesInSubgroup;
    meet(all.subspan(first, std::min(own.batchesInSubgroup, own.batchCount - first)));
}

} // namespace scoria::jit
