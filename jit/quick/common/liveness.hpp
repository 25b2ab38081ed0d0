// When each vector of a listing is needed, found in one walk from the end. The walk also finds the dead lines.
#pragma once

#include "jit/quick/common/basic_listing.hpp"

namespace scoria::jit::quick {

struct Liveness {
    explicit Liveness(const std::vector<Line>& lines, size_t vectorCount);

    struct OfVector {
        uint32_t nextUse = kAbsent; ///< At first, the first one.
        uint32_t lastUse = kAbsent;
        uint32_t lastUseLoop = kAbsent;
        uint32_t nextToExpire = kAbsent;
        bool crossesLabel = false; ///< If so it is stored as soon as it is made, and any path finds it in its home.
        bool crossesBarrier = false;
        uint32_t nextSet = kAbsent; ///< Of a variable.
        bool sharesHome = false;    ///< With the variable that it was read from, which does not change while it lives.
    };

    struct OfLine {
        std::array<uint32_t, 4> nextUses = {}; ///< Of each operand's vector, after this line.
        /// With nextToExpire, the vectors whose homes are free after this line.
        uint32_t firstToExpire = kAbsent;
        bool isDead = false;
    };

    std::vector<OfVector> ofVectors;
    std::vector<OfLine> ofLines;
};

} // namespace scoria::jit::quick
