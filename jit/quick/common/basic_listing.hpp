// Machine code on any number of virtual vectors, in the order that it runs. Each vector has a home in memory, where it
// lies while it has no register. A back end's Listing adds the ways to write its own instructions.
#pragma once

#include "jit/contract/code_blob.hpp"

#include <asmjit/core.h>

#include <array>
#include <map>
#include <span>
#include <vector>

namespace scoria::jit::quick {

using asmjit::InstId;
using asmjit::Label;
using asmjit::Operand;

inline constexpr uint32_t kAbsent = ~0U;

/// What a line does to vectors and to control, which is all that the allocation of registers needs to know.
enum class Form : uint8_t {
    Read,       ///< Writes no vector.
    Define,     ///< Writes its first operand, which is new. It is dropped if nothing reads that.
    Update,     ///< Reads and writes its first operand.
    Copy,       ///< Defines its first operand as the second.
    Get,        ///< The same, from a variable.
    Accumulate, ///< Defines its first operand, by an instruction that overwrites one of the others or a copy of it.
    Extract,    ///< Moves a lane of its second operand to a general register.
    Declare,    ///< Starts the life of a variable.
    Set,        ///< Stores its second operand in a variable.
    Word,       ///< An instruction that AsmJit lacks, already encoded. It names no vector.
    Label,      ///< That only earlier Jumps lead to.
    Entry,      ///< A label that control may reach from anywhere.
    Loop,       ///< The same, at the top of a loop.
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

class BasicListing {
public:
    /// Where the blob starts.
    static inline const Label kHeader{0};

    const uint32_t vectorBytes;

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

protected:
    BasicListing(size_t expectedLines, uint32_t vectorBytes);

    // These two give the id of a virtual register.
    uint32_t newId(uint32_t constantOffset = kAbsent);
    uint32_t idOfConstant(std::span<const uint32_t> words);
    /// Gives their offset in the blob, which is aligned as a vector is.
    uint32_t addData(std::span<const std::byte> bytes);

private:
    std::vector<Line> lines_;
    std::vector<std::byte> head_;
    std::vector<uint32_t> constantOffsets_;
    std::map<std::array<uint32_t, 8>, uint32_t> constants_;
    uint32_t labelCount_ = 1;
    uint32_t stretch_ = 0;
};

} // namespace scoria::jit::quick
