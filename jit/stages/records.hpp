// The plain records that the stages before rasterization pass to each other. A record has the words that its shader
// writes, and any other reads as zero.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/shader/varyings.hpp"

namespace scoria::jit {

/// A patch is its own words, which start with its TessellationLevels, and then a record for each vertex.
struct RecordLayout {
    static constexpr uint16_t kAbsent = UINT16_MAX;

    explicit RecordLayout(const ShaderInfo& writer);

    /// I32.
    [[nodiscard]] ir::Value load(ir::Address record, uint32_t varying, ir::Flags flags) const;

    std::array<uint16_t, kNoVarying + 1> offsetsBytes = {}; ///< By varying.
    uint16_t strideBytes = 0;
    uint16_t patchBytes = 0;
};

/// Gathers the outputs of one vertex, to store them together.
class RecordWriter {
public:
    RecordWriter(ir::Builder& builder, const ShaderInfo& shader);

    void set(const InterfaceSlot& slot, ir::Value value) { setVarying(varyingOf(slot), value); }
    void set(BuiltIn builtIn, uint32_t component, ir::Value value) { setVarying(varyingOf(builtIn, component), value); }
    /// Writes record number `number` of those at `records`, and forgets the outputs.
    void write(ir::Value records, ir::Value number);

private:
    void setVarying(uint32_t varying, ir::Value value);

    ir::Builder& builder_;
    RecordLayout layout_;
    std::vector<ir::Value> words_;
};

} // namespace scoria::jit
