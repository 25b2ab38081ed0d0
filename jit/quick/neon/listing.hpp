// NEON code on virtual vectors. The general registers are fixed: each sequence that uses x0 to x4 is done with them
// when it ends, x5 and x6 keep addresses, x16 and x17 hold offsets that no instruction can, and frame.hpp names the
// rest.
#pragma once

#include "jit/quick/common/basic_listing.hpp"

#include <asmjit/arm/a64assembler.h>

namespace scoria::jit::quick {

namespace a64 = asmjit::a64;

/// Four words, or two double words.
using Vector = a64::VecV;
using Words = std::array<uint32_t, 4>;

inline constexpr uint32_t kVectorBytes = 16;
inline constexpr uint32_t kVectorLanes = 4;

/// As the operand of an instruction that takes lanes of that size.
a64::Vec lanesOf(const Vector& vector, uint32_t laneBytes);
/// Its low bytes, as the operand of a load or a store.
a64::Vec lowBytesOf(const Vector& vector, uint32_t bytes);
/// Whether a load or store of `bytes` can hold the offset.
bool fitsInAccess(int64_t offset, uint32_t bytes);

class Listing : public BasicListing {
public:
    explicit Listing(size_t expectedLines) : BasicListing(expectedLines, kVectorBytes) {}

    Vector constant(const Words& words) { return Vector(idOfConstant(words)); }
    Vector splat(uint32_t word) { return constant({word, word, word, word}); }
    Vector splatPair(uint64_t pair);
    /// In each lane of four or eight bytes.
    Vector splat(uint64_t bits, uint32_t laneBytes);
    using BasicListing::addData;

    /// The result has the arrangement of `shape`, whose number does not matter.
    Vector define(InstId instruction, a64::Vec shape, const Operand& a, const Operand& b = {});
    // For instructions whose vectors all have lanes of one size.
    Vector onLanes(InstId instruction, uint32_t laneBytes, const Vector& a);
    Vector onLanes(InstId instruction, uint32_t laneBytes, const Vector& a, const Vector& b);
    Vector shift(InstId instruction, uint32_t laneBytes, const Vector& a, uint32_t count);
    /// For those that read their destination too, which starts as `start`.
    Vector accumulate(InstId instruction, uint32_t laneBytes, const Vector& start, const Vector& a, const Vector& b);
    Vector select(const Vector& mask, const Vector& ifSet, const Vector& ifClear);
    Vector copy(const Vector& source, Form form = Form::Copy);
    Vector variable();

    /// The rest of the vector is zeros.
    Vector load(const a64::Mem& address, uint32_t bytes = kVectorBytes);
    void store(const a64::Mem& address, const Vector& data, uint32_t bytes = kVectorBytes);
    /// An address for an access of `bytes`, which is good until the next call of this or of offset().
    a64::Mem reach(const a64::Gp& base, int64_t offset, uint32_t bytes = kVectorBytes);
    void offset(const a64::Gp& result, const a64::Gp& base, int64_t bytes);
};

} // namespace scoria::jit::quick
