// The values of the lane IR in NEON vectors, and the ways to move their lanes. A value of 32 bits has one for each
// quad.
#pragma once

#include "jit/quick/common/basic_values.hpp"
#include "jit/quick/neon/listing.hpp"

namespace scoria::jit::quick {

using a64::Inst;

class Values : public BasicValues<Listing, Vector, kVectorBytes> {
public:
    using BasicValues::BasicValues;

    /// Moves a lane to a general register. A word goes to a whole register with its sign.
    void extract(const a64::Gp& target, Id id, uint32_t lane = 0);
    void extractPair(const a64::Gp& target, const Vector& vector, uint32_t lane);
    /// A Bool, as the mask for one part of a value of that size.
    Vector mask(Id id, uint32_t number, uint32_t laneBytes);
    /// The lanes of a Bool in one vector, which is zero only if all are.
    Vector eitherPart(Id id);

    /// One part of a value of 32 bits, made twice as wide. `instruction` takes the low half, and the next one the high.
    Vector widen(InstId instruction, Id id, uint32_t number);
    Vector widen(InstId instruction, const Vector& words, bool takesHigh);
    /// The low words of four lanes of 64 bits.
    Vector narrow(const Vector& first, const Vector& second);
    Vector broadcast(const a64::Gp& source);
    Vector broadcast(const Vector& source, uint32_t laneBytes, uint32_t lane = 0);
    /// Of 4 by 4 words. What nothing reads costs no instruction.
    std::array<Vector, 4> transpose(const std::array<Vector, 4>& rows);
};

} // namespace scoria::jit::quick
