// The memory that a job reads and writes. It may overstate, so it stays small however much is added to it.
#pragma once

#include "scoria/address.hpp"

#include <vector>

namespace scoria {

class RangeSet {
public:
    /// Past this many ranges, the two that lie closest are joined.
    static constexpr size_t kMaxRanges = 64;

    void add(AddressRange range);
    void clear() {
        ranges_.clear();
        hull_ = {};
    }
    [[nodiscard]] bool overlaps(const RangeSet& other) const {
        return hull_.overlaps(other.hull_) && rangesOverlap(other);
    }

private:
    void joinClosest();
    [[nodiscard]] bool rangesOverlap(const RangeSet& other) const;

    AddressRange hull_;                ///< From zero to zero, which overlaps nothing, while there are no ranges.
    std::vector<AddressRange> ranges_; ///< In order, with a gap after each.
};

class Footprint {
public:
    void read(AddressRange range) { reads_.add(range); }
    void write(AddressRange range) { writes_.add(range); }

    void clear() {
        reads_.clear();
        writes_.clear();
    }

    /// Whether one of the two writes what the other touches.
    [[nodiscard]] bool conflictsWith(const Footprint& other) const {
        return writes_.overlaps(other.writes_) || writes_.overlaps(other.reads_) || reads_.overlaps(other.writes_);
    }

private:
    RangeSet reads_;
    RangeSet writes_;
};

} // namespace scoria
