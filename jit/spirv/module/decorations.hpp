// The decorations of one id or structure member that bear on its meaning.
#pragma once

#include "jit/spirv/module/instruction.hpp"

#include <optional>
#include <unordered_map>

namespace scoria::jit::spirv {

class Decorations {
public:
    /// Takes the decoration that starts at operand `first`, and ignores one that changes nothing here.
    void add(const Instruction& instruction, uint32_t first);
    void add(const Decorations& group);
    void set(uint32_t decoration, uint32_t operand) { operands_[decoration] = operand; }

    /// The first operand of the decoration, or zero if it takes none.
    [[nodiscard]] std::optional<uint32_t> find(uint32_t decoration) const;
    [[nodiscard]] bool has(uint32_t decoration) const { return find(decoration).has_value(); }

private:
    std::unordered_map<uint32_t, uint32_t> operands_;
};

} // namespace scoria::jit::spirv
