#include "jit/stages/fragment/fragment_stage.hpp"

#include "jit/stages/fragment/fragment_invocation.hpp"
#include "jit/stages/fragment/interpolation.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

/// Covers the share of the samples that is nearest to alpha.
Value alphaCoverage(Value alpha, uint32_t samples) {
    return (1 << toInt(roundEven(clamp(asFloat(alpha), 0.0F, 1.0F) * samples))) - 1;
}

/// The share of each pixel that its smooth line covers, as if the pixel were turned to lie along the line. It is 1
/// for other primitives, whose samples are not at the centre.
Value lineCoverage(const FragmentBatch& batch, const VaryingLayout& layout) {
    const TriangleReader triangle = batch.triangles();
    const Interpolator atCenter(batch, triangle, batch.center());
    Value area = batch.builder.float32(1);
    for (uint32_t axis = 0; axis < 2; ++axis) {
        const auto read = [&](auto member, Interpolation interpolation) {
            return asFloat(
                atCenter.word((layout.strideBytes + offsetOf(member)) / sizeof(float) + axis, interpolation));
        };
        const Value at = read(&SmoothLineWords::fromMiddle, Interpolation::Linear);
        const Value half = read(&SmoothLineWords::halfSize, Interpolation::Flat);
        area = area * clamp(min(half - at, 0.5F) + min(half + at, 0.5F), 0.0F, 1.0F);
    }
    const Value flags = triangle[&TriangleRecord::flags];
    return select(notEqual(flags & TriangleRecord::kSamplesAtCenter, 0), area, 1.0F);
}

class FragmentEmitter {
public:
    FragmentEmitter(Builder& builder, const FragmentRoutineKey& key)
        : b_(builder), batch_(builder, key.state), key_(key.state), shader_(key.shader),
          layout_(shader_ ? &shader_.info() : nullptr, key_.hasPrimitiveRate) {}

    void emit() {
        Value coverage = batch_.coverage;
        if (key_.testsEarly || !shader_) {
            coverage = test(coverage, {}, {});
        }
        if (key_.maskAfterTests != UINT8_MAX) {
            coverage = coverage & inEachPixel(b_.int32(key_.maskAfterTests));
        }
        if (!shader_ || shader_.info().earlyFragmentTests) {
            countSamples(coverage);
        }
        if (!shader_) {
            return;
        }
        if (key_.runsPerSample) {
            batch_.forEachSample({}, [&](Value sample) { shadeCovered(coverage & 1 << sample, sample); });
        } else {
            shadeCovered(coverage, {});
        }
    }

private:
    [[nodiscard]] Value inEachPixel(Value samples) const {
        return key_.isCoarse ? samples * (((1U << 4 * key_.samples) - 1) / ((1U << key_.samples) - 1)) : samples;
    }

    Value test(Value coverage, Value sample, const DepthStencilExports& exports) {
        if (!key_.depthStencil.usesDepth() && !key_.depthStencil.testsStencil) {
            return coverage;
        }
        return batch_.forEachPixel(coverage, [&](const FragmentBatch& pixel, Value covered) {
            return emitDepthStencilTests(pixel, covered, sample, exports);
        });
    }

    void addToCount(uint32_t (FragmentWork::*counts)[kLanes], Value amount) {
        const Pointer<uint32_t> running = batch_.work[counts][b_.lane()].with(kNoFlags);
        running.store(running.load() + amount);
    }

    void countSamples(Value coverage) {
        if (key_.countsSamples) {
            addToCount(&FragmentWork::samplesPassed, countBits(coverage));
        }
    }

    void shadeCovered(Value coverage, Value sample) {
        if (key_.countsInvocations) {
            addToCount(&FragmentWork::invocations, select(notEqual(coverage, 0), 1, 0));
        }
        Value wanted = coverage;
        if (shader_.info().needsQuads) {
            wanted = wanted | quadSwizzle(wanted, {1, 0, 3, 2});
            wanted = wanted | quadSwizzle(wanted, {2, 3, 0, 1});
        }
        const Region whole = b_.beginBlock();
        if (!key_.mayShadeAllLanes) {
            b_.breakIf(whole, !notEqual(wanted, 0));
        }
        shade(whole, coverage, sample);
        b_.end(whole);
    }

    void shade(Region whole, Value coverage, Value sample) {
        // Without post-depth coverage, the shader cannot tell that tests ran before it.
        const bool hidesTests = key_.samples > 1 && !sample.isSet() && !shader_.info().postDepthCoverage;
        const Value inputCoverage = hidesTests ? select(notEqual(coverage, 0), batch_.coverage, 0) : coverage;
        // A centroid lies among the samples that the shader knows of, whether the rasterizer ran the tests or not.
        const Value centroid = shader_.info().reads(BuiltIn::SampleMask) && hidesTests ? batch_.coverage : coverage;
        FragmentInvocation invocation(batch_, layout_, whole, {coverage, inputCoverage, centroid}, sample);
        emitShader(shader_, invocation, batch_.uniforms[&FragmentUniforms::shader]);

        coverage = invocation.coverage();
        Value& alpha = invocation.colors[0].source[3];
        if (key_.smoothsLines && alpha.isSet() && alpha.type() == Type::F32) {
            alpha = alpha * lineCoverage(batch_, layout_);
        }
        if (key_.alphaToCoverage && alpha.isSet()) {
            coverage = coverage & inEachPixel(alphaCoverage(alpha, key_.samples));
        }
        if (!key_.testsEarly) {
            coverage = test(coverage, sample, invocation.exports);
        }
        if (!shader_.info().earlyFragmentTests) {
            countSamples(coverage);
        }
        for (uint32_t attachment = 0; attachment < kMaxColorAttachments; ++attachment) {
            if (key_.colors[attachment].format == VK_FORMAT_UNDEFINED) {
                continue;
            }
            ColorOutput output = invocation.colors[key_.colors[attachment].location];
            if (key_.alphaToOne) {
                output.source[3] = {};
                output.secondSource[3] = {};
            }
            batch_.forEachPixel(coverage, [&](const FragmentBatch& pixel, Value covered) {
                emitColorWrite(pixel, attachment, output, covered, sample);
                return covered;
            });
        }
    }

    Builder& b_;
    FragmentBatch batch_;
    const FragmentKey& key_;
    const ShaderVariant& shader_;
    VaryingLayout layout_;
};

} // namespace

Function generate(const FragmentRoutineKey& key) {
    Builder builder("fragment shader");
    FragmentEmitter(builder, key).emit();
    return builder.finish();
}

} // namespace scoria::jit
