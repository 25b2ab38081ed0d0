// The end of the last stage before rasterization: it projects the position, classifies it against the clip volume,
// and writes the screen vertex, the clip outputs and the vertex record of a VertexOutputWork.
#pragma once

#include "jit/ir/pointer.hpp"
#include "jit/stages/varying_layout.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

struct ClipVolume {
    bool clipsDepth = true;
    bool depthNegativeOneToOne = false;
};

/// What a shader's vertices have beside their varyings.
struct ClipShape {
    explicit ClipShape(const ShaderInfo& shader);

    uint32_t clipDistanceCount;
    uint32_t cullDistanceCount;
    uint32_t storedBytes; ///< How much of ClipOutputs is stored for each vertex.
};

class VertexOutputs {
public:
    VertexOutputs(ir::Builder& builder, ClipShape shape, const VaryingPlaces& places);

    void set(const InterfaceSlot& slot, ir::Value value);
    void set(BuiltIn builtIn, uint32_t component, ir::Value value);
    /// Writes the invocation's vertex.
    void write(ir::Pointer<VertexOutputWork> work, ClipVolume volume);

private:
    template <typename Member>
    ir::Value& clipOutput(Member ClipOutputs::* member, uint32_t element = 0) {
        return clipOutputs_[ir::offsetOf(member) / 4 + element];
    }
    ir::Value outcodes(ClipVolume volume, ir::Value insideGuardBand);

    ir::Builder& builder_;
    ClipShape shape_;
    const VaryingPlaces& places_;
    std::vector<ir::Value> record_;
    std::array<ir::Value, sizeof(ClipOutputs) / 4> clipOutputs_;
};

} // namespace scoria::jit
