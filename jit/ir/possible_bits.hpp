// Which bits of an integer can be set. The Builder keeps this for each value, and its algebra uses it to drop masks,
// clamps and bounds checks.
#pragma once

#include "jit/ir/builder.hpp"

#include <bit>

namespace scoria::ir {

/// A mask of the lowest `count` bits, for any count.
constexpr uint64_t lowBits(uint64_t count) {
    return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

/// The number of bits up to the highest that is set.
constexpr uint64_t widthOf(uint64_t bits) {
    return std::bit_width(bits);
}

/// The bits of the instruction's result that are not known to be zero.
uint64_t findPossibleBits(const Builder& builder, const Instruction& instruction);

struct KnownRange {
    uint64_t bits = 0;
    uint64_t highest = 0; ///< As an unsigned number.
};

/// The highest value is just that of the bits, unless `followsSums`.
KnownRange findRange(const Builder& builder, const Instruction& instruction, bool followsSums);

} // namespace scoria::ir
