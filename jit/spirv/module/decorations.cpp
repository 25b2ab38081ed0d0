#include "jit/spirv/module/decorations.hpp"

namespace scoria::jit::spirv {

void Decorations::add(const Instruction& instruction, uint32_t first) {
    const uint32_t decoration = instruction[first];
    if ((decoration != spv::DecorationRelaxedPrecision && decoration <= spv::DecorationInputAttachmentIndex) ||
        decoration == spv::DecorationPerPrimitiveEXT || decoration == spv::DecorationPerVertexKHR ||
        decoration == kDecorationSaturatedToLargestFloat8 || decoration == kDecorationArrayStrideId ||
        decoration == kDecorationOffsetId) {
        operands_[decoration] = first + 1 < instruction.size() ? instruction[first + 1] : 0;
    }
}

void Decorations::add(const Decorations& group) {
    for (const auto& [decoration, operand] : group.operands_) {
        operands_[decoration] = operand;
    }
}

std::optional<uint32_t> Decorations::find(uint32_t decoration) const {
    const auto found = operands_.find(decoration);
    return found == operands_.end() ? std::nullopt : std::optional(found->second);
}

} // namespace scoria::jit::spirv
