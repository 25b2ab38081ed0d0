// The end of the last stage before rasterization: it projects the position, classifies it against the clip volume,
// and writes the screen vertex, the clip outputs and the vertex record of a VertexOutputWork.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/stages/varying_layout.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

struct ClipVolume {
    bool clipsDepth = true;
    bool depthNegativeOneToOne = false;
};

/// How much of ClipOutputs is stored for each of a shader's vertices.
uint32_t clipOutputsStrideBytes(const ShaderInfo& shader);

class VertexOutputs {
public:
    VertexOutputs(ir::Builder& builder, const ShaderInfo& shader, const VaryingLayout& layout);

    void set(const InterfaceSlot& slot, ir::Value value);
    void set(BuiltIn builtIn, uint32_t component, ir::Value value);
    /// Writes the invocation's vertex of the VertexOutputWork at address `work`.
    void write(ir::Value work, ClipVolume volume);

private:
    ir::Value& clipOutput(size_t member, uint32_t element = 0) { return clipOutputs_[member / 4 + element]; }
    ir::Value outcodes(ClipVolume volume, ir::Value insideGuardBand);

    ir::Builder& builder_;
    const ShaderInfo& shader_;
    const VaryingLayout& layout_;
    std::vector<ir::Value> record_;
    std::array<ir::Value, sizeof(ClipOutputs) / 4> clipOutputs_;
};

} // namespace scoria::jit
