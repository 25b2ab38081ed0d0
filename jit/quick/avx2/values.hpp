// The values of the lane IR in AVX2 vectors, and the ways to move their lanes.
#pragma once

#include "jit/quick/avx2/listing.hpp"
#include "jit/quick/common/basic_values.hpp"

namespace scoria::jit::quick {

using namespace x86::Inst;

class Values : public BasicValues<Listing, Vector, kVectorBytes> {
public:
    using BasicValues::BasicValues;

    /// What `make` gave for `source` a moment ago in the same stretch, or else what it gives now.
    template <typename Make>
    Vector shared(const Vector& source, const Make& make) {
        Recent& recent = recent_[source.id() % recent_.size()];
        if (recent.source != source.id() || recent.stretch != out.stretch()) {
            recent = {source.id(), out.stretch(), make()};
        }
        return recent.result;
    }

    /// Moves the first lane to a general register of its size.
    void extract(const x86::Gp& target, Id id);
    /// Four lanes of a value of 32 bits.
    x86::Xmm quad(Id id, uint32_t number);
    /// A Bool, as the mask for one part of a value of that size.
    Vector mask(Id id, uint32_t number, uint32_t laneBytes);

    /// The lanes of a Bool in one vector, which is zero only if all are.
    Vector eitherPart(Id id);

    x86::Xmm half(const Vector& vector, uint32_t number);
    Vector join(const Vector& low, const Vector& high);
    /// The low words, or the high ones, of eight lanes of 64 bits.
    Vector narrow(const Vector& first, const Vector& second, bool takesHigh = false);
    Vector broadcast(const x86::Gp& source);
    /// Transposes the 4 by 4 words in each half of four vectors.
    std::array<Vector, 4> transpose(const std::array<Vector, 4>& rows);

private:
    struct Recent {
        uint32_t source = kAbsent;
        uint32_t stretch = 0;
        Vector result;
    };

    std::array<Recent, 64> recent_;
};

} // namespace scoria::jit::quick
