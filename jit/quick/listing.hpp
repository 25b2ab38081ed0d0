// AVX2 code on any number of virtual vectors, in the order that it runs. Each vector has a home in memory, where it
// lies while it has no register. The general registers are fixed: each sequence that uses rax, rcx or rdx is done with
// them when it ends, rsi and rdi keep addresses, and frame.hpp names the rest.
#pragma once

#include "jit/contract/code_blob.hpp"

#include <asmjit/x86.h>

#include <array>
#include <map>
#include <span>
#include <vector>

namespace scoria::jit::quick {

namespace x86 = asmjit::x86;
using asmjit::InstId;
using asmjit::Label;
using asmjit::Operand;

/// Eight words, or four double words. Its xmm() is the low half.
using Vector = x86::Ymm;
using Words = std::array<uint32_t, 8>;

inline constexpr uint32_t kVectorBytes = 32;
inline constexpr uint32_t kVectorLanes = 8;
inline constexpr uint32_t kAbsent = ~0U;

/// What a line does to vectors and to control, which is all that the allocation of registers needs to know.
enum class Form : uint8_t {
    Read,    ///< Writes no vector.
    Define,  ///< Writes its first operand, which is new. It is dropped if nothing reads that.
    Update,  ///< Reads and writes its first operand.
    Copy,    ///< Defines its first operand as the second.
    Get,     ///< The same, from a variable.
    Fma,     ///< Defines its first operand as the second times the third, plus the fourth. The instruction is a 231.
    Extract, ///< Moves the first lane of its second operand to a general register.
    Declare, ///< Starts the life of a variable.
    Set,     ///< Stores its second operand in a variable.
    Label,   ///< That only earlier Jumps lead to.
    Entry,   ///< A label that control may reach from anywhere.
    Loop,    ///< The same, at the top of a loop.
    EndLoop,
    Barrier, ///< Other batches run here.
    Jump,
    Call,
};

struct Line {
    InstId instruction = 0;
    Form form = Form::Read;
    uint8_t foldable = 0;                 ///< The operand that may be in memory, if not zero.
    bool commutes = false;                ///< In its second and third operands.
    std::array<uint32_t, 4> vectors = {}; ///< The number of the one that each operand names, or kAbsent.
    std::array<Operand, 4> operands;
};

class Listing {
public:
    /// Where the blob starts.
    static inline const Label kHeader{0};

    explicit Listing(size_t expectedLines);

    Vector constant(const Words& words);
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
    Vector fma(InstId instruction231, const Vector& a, const Vector& b, const Vector& c);
    Vector variable();

    void emit(InstId instruction, const Operand& a = {}, const Operand& b = {}, const Operand& c = {});
    Line& add(Form form, InstId instruction, const Operand& a = {}, const Operand& b = {}, const Operand& c = {},
              const Operand& d = {});
    Label newLabel() { return Label(labelCount_++); }
    /// Changes wherever the general registers may have.
    [[nodiscard]] uint32_t stretch() const { return stretch_; }

    [[nodiscard]] std::vector<Line>& lines() { return lines_; }
    [[nodiscard]] uint32_t labelCount() const { return labelCount_; }
    /// The start of the blob: room for its header, and then the constants.
    [[nodiscard]] std::span<const std::byte> head() const { return head_; }
    /// For each vector, its offset in the blob if it is a constant, or else kAbsent.
    [[nodiscard]] std::span<const uint32_t> constantOffsets() const { return constantOffsets_; }

private:
    Vector newVector(uint32_t constantOffset = kAbsent);

    std::vector<Line> lines_;
    std::vector<std::byte> head_;
    std::vector<uint32_t> constantOffsets_;
    std::map<Words, Vector> constants_;
    uint32_t labelCount_ = 1;
    uint32_t stretch_ = 0;
};

} // namespace scoria::jit::quick
