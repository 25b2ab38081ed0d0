#include "jit/stages/fragment/depth_stencil.hpp"

#include "jit/math/compare.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

Value applyStencilOp(uint8_t stencilOp, Value stored, Value reference) {
    switch (stencilOp) {
    case VK_STENCIL_OP_ZERO: return stored.builder().int32(0);
    case VK_STENCIL_OP_REPLACE: return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP: return min(stored + 1, 255);
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP: return max(stored - 1, 0);
    case VK_STENCIL_OP_INVERT: return ~stored;
    case VK_STENCIL_OP_INCREMENT_AND_WRAP: return stored + 1;
    case VK_STENCIL_OP_DECREMENT_AND_WRAP: return stored - 1;
    default: return stored;
    }
}

Value storedForm(Value depth, VkFormat format) {
    const float scale = depthScale(format);
    return scale > 0 ? toInt(roundEven(depth * scale)) : asInt(depth);
}

class SampleTests {
public:
    SampleTests(const FragmentBatch& batch, const DepthStencilExports& exports)
        : batch_(batch), key_(batch.key.depthStencil), exports_(exports), triangles_(batch.triangles()),
          flags_(triangles_[&TriangleRecord::flags]) {}

    /// Gives the lanes of `alive` whose sample passes.
    Value run(Value sample, Value alive) const {
        const Address depthAddress = batch_.inTile(batch_.work[&FragmentWork::planes][&TilePlanes::depth], sample);
        Value depth;
        Value depthPasses = batch_.builder.boolean(true);
        if (key_.usesDepth()) {
            const Value stored = comparable(batch_.loadTile(depthAddress));
            if (key_.testsBounds) {
                alive = alive & (stored >= bound(&DepthRange::low)) & (stored <= bound(&DepthRange::high));
            }
            depth = storedForm(clampedDepth(sample), key_.depthFormat);
            depthPasses = compare(key_.depthCompareOp, comparable(depth), stored);
        }
        if (key_.testsStencil) {
            alive = testStencil(sample, alive, depthPasses);
        }
        alive = alive & depthPasses;
        if (key_.writesDepth) {
            batch_.storeTile(depthAddress, depth, alive);
        }
        return alive;
    }

private:
    struct FaceResult {
        Value passes;
        Value written;
    };

    [[nodiscard]] Value comparable(Value stored) const {
        return batch_.key.hasUnrestrictedDepth ? orderedDepth(stored) : stored;
    }

    [[nodiscard]] Value bound(float DepthRange::* end) const {
        const Value depth = batch_.uniforms[&FragmentUniforms::depthBounds][end].load();
        return comparable(storedForm(depth, key_.depthFormat));
    }

    [[nodiscard]] Value clampedDepth(Value sample) const {
        Value depth = exports_.depth;
        if (!depth.isSet()) {
            const Value atCenter = notEqual(flags_ & TriangleRecord::kSamplesAtCenter, 0);
            const PixelPoint center = batch_.center();
            const PixelPoint point = batch_.samplePoint(sample);
            depth =
                batch_.depthAt(triangles_, {select(atCenter, center.x, point.x), select(atCenter, center.y, point.y)});
        }
        const Value viewport = flags_ >> TriangleRecord::kViewportShift & TriangleRecord::kViewportMask;
        const Flags flags = kInvariant | kSafe | (batch_.key.mixesQuads ? kNoFlags : kQuadSame);
        const Pointer<DepthRange> range =
            (batch_.uniforms[&FragmentUniforms::depthRanges].follow() + viewport).with(flags);
        return clamp(depth, range[&DepthRange::low].load(), range[&DepthRange::high].load());
    }

    [[nodiscard]] FaceResult testFace(const StencilFaceKey& face, StencilUniforms FragmentUniforms::* uniforms,
                                      Value stored, Value depthPasses) const {
        const auto byte = [&](uint32_t StencilUniforms::* member) {
            return batch_.uniforms[uniforms][member].load() & 255;
        };
        const Value reference =
            exports_.stencilReference.isSet() ? exports_.stencilReference & 255 : byte(&StencilUniforms::reference);
        const Value compareMask = byte(&StencilUniforms::compareMask);
        const Value writeMask = byte(&StencilUniforms::writeMask);
        const Value passes = compare(face.compareOp, reference & compareMask, stored & compareMask);
        const auto apply = [&](uint8_t stencilOp) { return applyStencilOp(stencilOp, stored, reference); };
        const Value result =
            select(passes, select(depthPasses, apply(face.passOp), apply(face.depthFailOp)), apply(face.failOp));
        return {passes, (result & writeMask) | (stored & ~writeMask)};
    }

    [[nodiscard]] Value testStencil(Value sample, Value alive, Value depthPasses) const {
        const Address address = batch_.inTile(batch_.work[&FragmentWork::planes][&TilePlanes::stencil], sample);
        const Value stored = batch_.loadTile(address);
        const FaceResult front = testFace(key_.front, &FragmentUniforms::front, stored, depthPasses);
        const FaceResult back = testFace(key_.back, &FragmentUniforms::back, stored, depthPasses);
        const Value isFront = notEqual(flags_ & TriangleRecord::kFrontFacing, 0);
        batch_.storeTile(address, select(isFront, front.written, back.written), alive);
        return alive & select(isFront, front.passes, back.passes);
    }

    const FragmentBatch& batch_;
    const DepthStencilKey& key_;
    DepthStencilExports exports_;
    TriangleReader triangles_;
    Value flags_;
};

} // namespace

Value orderedDepth(Value bits) {
    return select(bits < 0, INT32_MIN - bits, bits);
}

Value emitDepthStencilTests(const FragmentBatch& batch, Value coverage, Value onlySample,
                            const DepthStencilExports& exports) {
    const SampleTests tests(batch, exports);
    const Variable passed = batch.builder.variable(batch.builder.int32(0));
    batch.forEachSample(onlySample, [&](Value sample) {
        const Value bit = 1 << sample;
        passed.set(passed.get() | select(tests.run(sample, notEqual(coverage & bit, 0)), bit, 0));
    });
    return passed.get();
}

} // namespace scoria::jit
