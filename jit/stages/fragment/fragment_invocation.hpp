// One run of a fragment shader over a batch: it gives the shader its inputs, and keeps its outputs.
#pragma once

#include "jit/shader/stage.hpp"
#include "jit/stages/fragment/blend.hpp"
#include "jit/stages/fragment/depth_stencil.hpp"
#include "jit/stages/varying_layout.hpp"

namespace scoria::jit {

/// The samples of each lane when its shader starts.
struct Coverage {
    ir::Value live;
    ir::Value input;    ///< What the shader reads as its sample mask.
    ir::Value centroid; ///< Those from which a centroid is chosen.
};

class FragmentInvocation final : public Stage {
public:
    /// `sample` is set when the shader runs for each sample, and the live coverage then has no other. `whole` holds the
    /// shader and all that follows it.
    FragmentInvocation(const FragmentBatch& batch, const VaryingLayout& layout, ir::Region whole,
                       const Coverage& coverage, ir::Value sample);

    ir::Value input(const InterfaceSlot& slot) override;
    ir::Value builtIn(BuiltIn builtIn, uint32_t component) override;
    void setOutput(const InterfaceSlot& slot, ir::Value value) override;
    void setBuiltIn(BuiltIn builtIn, uint32_t component, ir::Value value) override;
    ir::Value mayWrite() override;
    ir::Value loadWord(const RecordPlace& place) override;
    void demote() override;
    void dismissHelpers() override;
    ir::Value inputAtSample(const InterfaceSlot& slot, ir::Value sample) override;
    ir::Value inputAtOffset(const InterfaceSlot& slot, ir::Value x, ir::Value y) override;
    std::array<ir::Value, 3> attachmentCoordinate() override;

    /// After the shader: the samples that discards and its sample mask have left.
    [[nodiscard]] ir::Value coverage() const;

    std::array<ColorOutput, kMaxColorAttachments> colors; ///< By location.
    DepthStencilExports exports;

private:
    /// All that comes from the triangle, at the point that the shader declared for it.
    struct Inputs {
        std::vector<ir::Value> words;
        ir::Value depth;
        ir::Value flags;
        ir::Value primitiveId;
    };

    [[nodiscard]] Inputs readInputs(const TriangleReader& triangle) const;
    [[nodiscard]] PixelPoint pointOf(Sampling sampling) const;
    [[nodiscard]] ir::Value inputAt(const InterfaceSlot& slot, const PixelPoint& point) const;
    [[nodiscard]] ir::Value fragCoord(uint32_t component) const;

    const FragmentBatch& batch_;
    const VaryingLayout& layout_;
    ir::Region whole_;
    Coverage initial_;
    ir::Value sample_;
    ir::Variable coverage_;
    ir::Value sampleMask_;
    Inputs inputs_;
};

} // namespace scoria::jit
