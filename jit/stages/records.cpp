#include "jit/stages/records.hpp"

#include "jit/stages/routine_parts.hpp"

#include <algorithm>

namespace scoria::jit {

RecordLayout::RecordLayout(const ShaderInfo& writer) {
    offsetsBytes.fill(kAbsent);
    const auto add = [&](uint32_t varying) {
        uint16_t& endBytes = varying < kFirstPatchVarying ? strideBytes : patchBytes;
        offsetsBytes[varying] = endBytes;
        endBytes += 4;
    };
    for (const auto [builtIn, first, count] : kBuiltInVaryings) {
        if (first >= kFirstMeshVarying) {
            continue;
        }
        uint32_t used = writer.writes(builtIn) || first >= kFirstPatchVarying ? count : 0;
        if (builtIn == BuiltIn::ClipDistance || builtIn == BuiltIn::CullDistance) {
            used = builtIn == BuiltIn::ClipDistance ? writer.clipDistanceCount : writer.cullDistanceCount;
        }
        for (uint32_t i = 0; i < used; ++i) {
            add(first + i);
        }
    }
    for (const InterfaceSlot& slot : writer.outputs) {
        add(varyingOf(slot));
    }
}

ir::Value RecordLayout::load(ir::Address record, uint32_t varying, ir::Flags flags) const {
    ir::Builder& builder = record.base.builder();
    const uint16_t offsetBytes = offsetsBytes[std::min(varying, kNoVarying)];
    return offsetBytes == kAbsent ? builder.int32(0)
                                  : builder.load(ir::Type::I32, record.plus(offsetBytes), {.flags = flags});
}

RecordWriter::RecordWriter(ir::Builder& builder, const ShaderInfo& shader)
    : builder_(builder), layout_(shader), words_(layout_.strideBytes / 4, builder.int32(0)) {}

void RecordWriter::setVarying(uint32_t varying, ir::Value value) {
    if (varying < kFirstPatchVarying && layout_.offsetsBytes[varying] != RecordLayout::kAbsent) {
        words_[layout_.offsetsBytes[varying] / 4] = value;
    }
}

void RecordWriter::write(ir::Value records, ir::Value number) {
    storeWords(builder_, {records, number * layout_.strideBytes}, words_);
    std::fill(words_.begin(), words_.end(), builder_.int32(0));
}

} // namespace scoria::jit
