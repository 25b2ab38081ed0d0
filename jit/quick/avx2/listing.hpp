// AVX2 code on virtual vectors. The general registers are fixed: each sequence that uses rax, rcx or rdx is done with
// them when it ends, rsi and rdi keep addresses, and frame.hpp names the rest.
#pragma once

#include "jit/quick/common/basic_listing.hpp"

#include <asmjit/x86.h>

namespace scoria::jit::quick {

namespace x86 = asmjit::x86;

/// Eight words, or four double words. Its xmm() is the low half.
using Vector = x86::Ymm;
using Words = std::array<uint32_t, 8>;

inline constexpr uint32_t kVectorBytes = 32;
inline constexpr uint32_t kVectorLanes = 8;

class Listing : public BasicListing {
public:
    explicit Listing(size_t expectedLines) : BasicListing(expectedLines, kVectorBytes) {}

    Vector constant(const Words& words) { return Vector(idOfConstant(words)); }
    Vector splat(uint32_t word) { return splatPair(uint64_t{word} << 32 | word); }
    Vector splatPair(uint64_t pair);
    /// Read-only bytes, aligned as a vector is.
    x86::Mem data(std::span<const std::byte> bytes);
    /// Part of a vector, as a memory operand to read.
    static x86::Mem home(const Vector& vector, uint32_t offset, uint32_t bytes);

    /// The last vector among `a` and `b` may become a memory operand, unless there is one already.
    Vector define(InstId instruction, const Operand& a, const Operand& b = {}, const Operand& c = {});
    Vector defineCommuting(InstId instruction, const Vector& a, const Vector& b);
    /// The result is the low half, and zeros.
    Vector defineHalf(InstId instruction, const Operand& a, const Operand& b = {}, const Operand& c = {});
    /// For the instructions that take their source only in a register.
    Vector shift(InstId instruction, const Vector& a, uint32_t count);
    Vector toHalf(InstId instruction, const Vector& a, uint32_t immediate);
    Vector copy(const Vector& source, Form form = Form::Copy);
    /// a times b, plus c.
    Vector fma(InstId instruction231, const Vector& a, const Vector& b, const Vector& c);
    Vector variable();

private:
    Vector newVector() { return Vector(newId()); }
};

} // namespace scoria::jit::quick
