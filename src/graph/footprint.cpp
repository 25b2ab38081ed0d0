#include "src/graph/footprint.hpp"

#include <algorithm>

namespace scoria {

void RangeSet::add(AddressRange range) {
    if (range.isEmpty()) {
        return;
    }
    hull_ = hull_.joinedWith(range);
    const auto first = std::ranges::lower_bound(ranges_, range.begin, {}, &AddressRange::end);
    auto last = first;
    for (; last != ranges_.end() && last->begin <= range.end; ++last) {
        range = range.joinedWith(*last);
    }
    if (first != last) {
        *first = range;
        ranges_.erase(first + 1, last);
        return;
    }
    ranges_.insert(first, range);
    if (ranges_.size() > kMaxRanges) {
        joinClosest();
    }
}

void RangeSet::joinClosest() {
    const auto gapAfter = [](auto range) { return range[1].begin - range[0].end; };
    auto closest = ranges_.begin();
    for (auto range = closest + 1; range + 1 != ranges_.end(); ++range) {
        closest = gapAfter(range) < gapAfter(closest) ? range : closest;
    }
    closest[0].end = closest[1].end;
    ranges_.erase(closest + 1);
}

bool RangeSet::rangesOverlap(const RangeSet& other) const {
    auto mine = ranges_.begin();
    auto theirs = other.ranges_.begin();
    while (mine != ranges_.end() && theirs != other.ranges_.end()) {
        if (mine->overlaps(*theirs)) {
            return true;
        }
        ++(mine->end <= theirs->begin ? mine : theirs);
    }
    return false;
}

} // namespace scoria
