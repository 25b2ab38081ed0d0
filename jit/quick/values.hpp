// The vectors that hold each value of the lane IR. A value has one for each 32 bytes of its lanes, but a uniform value
// has only one, with the same in every lane. A Bool has all bits set where it holds. All 16 lanes run together: that
// takes up to 40% less time than two runs of eight, which wait for their own results.
#pragma once

#include "jit/passes/shapes.hpp"
#include "jit/quick/listing.hpp"
#include "scoria/limits.hpp"

#include <optional>

namespace scoria::jit::quick {

using ir::Id;
using namespace x86::Inst;

class Values {
public:
    Values(Listing& listing, const ir::Function& function);

    Listing& out;
    const std::vector<ir::Instruction>& code;
    const ir::Shapes shapes;

    [[nodiscard]] uint32_t partCount(Id id) const {
        return shapes.isUniform(id) ? 1 : kLanes * ir::sizeBytes(code[id].type) / kVectorBytes;
    }
    /// Any part of a uniform value is its only one.
    [[nodiscard]] Vector part(Id id, uint32_t number) const { return Vector(parts_[id][number]); }
    void define(Id id, uint32_t number, const Vector& vector);

    template <typename Make>
    void defineEach(Id id, const Make& make) {
        for (uint32_t number = 0; number < partCount(id); ++number) {
            define(id, number, make(number));
        }
    }

    [[nodiscard]] std::optional<uint64_t> constantOf(Id id) const {
        return code[id].op == ir::Op::Constant ? std::optional(code[id].immediate) : std::nullopt;
    }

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
    std::vector<std::array<uint32_t, 4>> parts_;
};

} // namespace scoria::jit::quick
