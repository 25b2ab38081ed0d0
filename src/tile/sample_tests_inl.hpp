// The stencil and depth tests of the rasterizer, for one triangle.
// Highway includes this once for each instruction set, so the guard toggles.
#if defined(SCORIA_SAMPLE_TESTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCORIA_SAMPLE_TESTS_INL
#undef SCORIA_SAMPLE_TESTS_INL
#else
#define SCORIA_SAMPLE_TESTS_INL
#endif

#include "src/tile/blocks_inl.hpp"
#include "src/tile/rasterizer.hpp"

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

/// Rounds to the nearest integer, ties to even. From 2^23 up, every float is one already.
HWY_INLINE Ints roundDepth(Floats scaled) {
    const Floats limit = splat(0x1p23F);
    return select(bitsOf(limit) > bitsOf(scaled), bitsOf(scaled + limit) - bitsOf(limit), truncate(scaled));
}

/// The same as jit::orderedDepth().
HWY_INLINE Ints orderedDepth(Ints bits) {
    return select(splat(0) > bits, splat(INT32_MIN) - bits, bits);
}

class SampleTests {
public:
    HWY_INLINE SampleTests(const RasterTile& tile, const FragmentState& state, const TriangleRecord& triangle)
        : triangle_(triangle), depthTest_(state.depthTest), stencilTest_(state.stencilTest), depth_(tile.depth),
          stencil_(tile.stencil),
          range_(state.uniforms
                     .depthRanges[triangle.flags >> TriangleRecord::kViewportShift & TriangleRecord::kViewportMask]),
          left_(tile.left * kSubpixels - triangle.x0), top_(tile.top * kSubpixels - triangle.y0) {}

    /// Gives those of the covered samples that pass.
    [[nodiscard]] HWY_INLINE Mask run(uint32_t block, uint32_t sample, SampleOffset offset, Mask covered) const {
        const uint32_t word = sample * kPlaneWords + block * kLanes;
        if (HWY_LIKELY(!stencilTest_.isEnabled)) {
            return testDepth(block, offset, depth_ + word, covered);
        }
        const RasterStencilTest::Face& face =
            stencilTest_.faces[(triangle_.flags & TriangleRecord::kFrontFacing) != 0 ? 1 : 0];
        const Ints stored = load(stencil_ + word);
        const Mask alive = without(covered, splat(face.comparison.offset) - (stored & splat(face.compareMask)) >
                                                splat(face.comparison.limit));
        const Mask passes = testDepth(block, offset, depth_ + word, alive);
        if (stencilTest_.writingOutcomes != 0) {
            const Mask outcomes[] = {without(covered, alive), without(alive, passes), passes};
            Ints result = stored;
#pragma GCC unroll 3
            for (uint32_t outcome = 0; outcome < RasterStencilTest::kOutcomeCount; ++outcome) {
                if ((stencilTest_.writingOutcomes >> outcome & 1) != 0) {
                    result = select(outcomes[outcome], apply(face.ops[outcome], stored), result);
                }
            }
            store(stencil_ + word, stored ^ ((stored ^ result) & splat(face.writeMask)));
        }
        return passes;
    }

private:
    static HWY_INLINE Ints apply(const RasterStencilOp& op, Ints stored) {
        return min(max(((stored & splat(op.keep)) ^ splat(op.flip)) + splat(op.step), splat(op.low)), splat(op.high));
    }

    [[nodiscard]] HWY_INLINE Floats depthAt(uint32_t block, SampleOffset offset) const {
        const Floats x =
            toFloats(load(kLaneX) * splat(kSubpixels) + splat(left_ + leftOf(block) * kSubpixels + offset.x));
        const Floats y =
            toFloats(load(kLaneY) * splat(kSubpixels) + splat(top_ + topOf(block) * kSubpixels + offset.y));
        // The same operations in the same order as FragmentBatch::depthAt().
        return clamp(splat(triangle_.z0) + splat(triangle_.dzdy) * y + splat(triangle_.dzdx) * x, splat(range_.low),
                     splat(range_.high));
    }

    [[nodiscard]] HWY_INLINE Mask testDepth(uint32_t block, SampleOffset offset, uint32_t* words, Mask covered) const {
        if (depthTest_.kind == RasterDepthTest::Kind::None) {
            return covered;
        }
        const Floats depth = depthAt(block, offset);
        const Ints stored = load(words);
        const Ints incoming = depthTest_.scale > 0 ? roundDepth(depth * splat(depthTest_.scale)) : bitsOf(depth);
        const RasterComparison& comparison = depthTest_.comparison;
        const Mask passes =
            without(covered, HWY_LIKELY(depthTest_.kind == RasterDepthTest::Kind::ByDifference)
                                 ? incoming - stored + splat(comparison.offset) > splat(comparison.limit)
                                 : failsUnrestricted(orderedDepth(incoming), orderedDepth(stored)));
        if (depthTest_.writes) {
            store(words, select(passes, incoming, stored));
        }
        return passes;
    }

    [[nodiscard]] HWY_INLINE Mask failsUnrestricted(Ints incoming, Ints stored) const {
        // The bits of a VkCompareOp say whether less, equal and greater pass.
        const Ints outcome =
            select(stored > incoming, splat(VK_COMPARE_OP_LESS),
                   select(incoming > stored, splat(VK_COMPARE_OP_GREATER), splat(VK_COMPARE_OP_EQUAL)));
        return equal(outcome & splat(depthTest_.compareOp), splat(0));
    }

    const TriangleRecord& triangle_;
    const RasterDepthTest& depthTest_;
    const RasterStencilTest& stencilTest_;
    uint32_t* depth_;
    uint32_t* stencil_;
    const DepthRange& range_;
    // The tile's corner, in subpixels from the triangle's first.
    int32_t left_;
    int32_t top_;
};

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
