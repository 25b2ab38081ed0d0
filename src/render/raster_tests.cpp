#include "src/render/raster_tests.hpp"

namespace scoria {
namespace {

/// For a test of `incoming` against what is stored.
RasterComparison comparisonOf(uint32_t compareOp, uint32_t incoming = 0) {
    struct PassingDifferences {
        int64_t lowest;
        int64_t highest; ///< Past INT32_MAX, it wraps round to the negative ones.
    };
    // In the order of VkCompareOp.
    constexpr PassingDifferences kRanges[] = {{INT32_MIN, INT32_MIN}, {INT32_MIN, -1}, {0, 0},         {INT32_MIN, 0},
                                              {1, INT32_MAX},         {1, UINT32_MAX}, {0, INT32_MAX}, {0, UINT32_MAX}};
    const PassingDifferences range = kRanges[compareOp % std::size(kRanges)];
    return {static_cast<int32_t>(INT32_MIN - range.lowest + incoming),
            static_cast<int32_t>(INT32_MIN + range.highest - range.lowest)};
}

RasterStencilOp stencilOpOf(VkStencilOp op, uint8_t reference) {
    switch (op) {
    case VK_STENCIL_OP_ZERO: return {.keep = 0};
    case VK_STENCIL_OP_REPLACE: return {.keep = 0, .flip = reference};
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return {.step = 1, .high = 255};
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return {.step = -1, .low = 0};
    case VK_STENCIL_OP_INVERT: return {.flip = 255};
    case VK_STENCIL_OP_INCREMENT_AND_WRAP: return {.step = 1};
    case VK_STENCIL_OP_DECREMENT_AND_WRAP: return {.step = -1};
    default: return {};
    }
}

} // namespace

RasterDepthTest rasterDepthTest(const jit::FragmentKey& key, bool writes) {
    using Kind = RasterDepthTest::Kind;
    const uint8_t compareOp = key.depthStencil.depthCompareOp;
    const Kind kind = key.hasUnrestrictedDepth ? Kind::Unrestricted : Kind::ByDifference;
    return {.kind = compareOp != VK_COMPARE_OP_ALWAYS || writes ? kind : Kind::None,
            .compareOp = compareOp,
            .writes = writes,
            .comparison = comparisonOf(compareOp),
            .scale = depthScale(key.depthStencil.depthFormat)};
}

RasterStencilTest rasterStencilTest(const DepthStencilState& state) {
    RasterStencilTest test{.isEnabled = true};
    for (const bool isFront : {false, true}) {
        const VkStencilOpState& from = isFront ? state.front : state.back;
        RasterStencilTest::Face& face = test.faces[isFront ? 1 : 0];
        face.compareMask = static_cast<uint8_t>(from.compareMask);
        face.writeMask = static_cast<uint8_t>(from.writeMask);
        face.comparison = comparisonOf(from.compareOp, from.reference & face.compareMask);
        const VkStencilOp ops[] = {from.failOp, from.depthFailOp, from.passOp};
        for (uint32_t outcome = 0; outcome < RasterStencilTest::kOutcomeCount; ++outcome) {
            face.ops[outcome] = stencilOpOf(ops[outcome], static_cast<uint8_t>(from.reference));
            test.writingOutcomes |= ops[outcome] != VK_STENCIL_OP_KEEP && face.writeMask != 0 ? 1U << outcome : 0;
        }
    }
    return test;
}

} // namespace scoria
