#include "jit/stages/fragment_stage.hpp"

#include "jit/stages/fragment_invocation.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

/// Covers the share of the samples that is nearest to alpha.
Value alphaCoverage(Value alpha, uint32_t samples) {
    return (1 << toInt(roundEven(clamp(asFloat(alpha), 0.0F, 1.0F) * samples))) - 1;
}

class FragmentRoutine {
public:
    FragmentRoutine(Builder& builder, const Shader* shader, std::span<const uint64_t> descriptorKeys,
                    const VaryingLayout& layout, const FragmentKey& key)
        : b_(builder), batch_(builder, key), key_(key), shader_(shader), descriptorKeys_(descriptorKeys),
          layout_(layout) {}

    void emit() {
        Value coverage = batch_.coverage;
        if (key_.testsEarly || shader_ == nullptr) {
            coverage = emitDepthStencilTests(batch_, coverage, {}, {});
        }
        if (shader_ == nullptr || shader_->info().earlyFragmentTests) {
            countSamples(coverage);
        }
        if (shader_ == nullptr) {
            return;
        }
        if (key_.runsPerSample) {
            batch_.forEachSample({}, [&](Value sample) { shadeCovered(coverage & 1 << sample, sample); });
        } else {
            shadeCovered(coverage, {});
        }
    }

private:
    void addToCount(size_t member, Value amount) {
        const Address running{b_.argument(1), b_.lane() * 4, static_cast<int64_t>(member)};
        b_.store(running, b_.load(Type::I32, running) + amount);
    }

    void countSamples(Value coverage) {
        if (key_.countsSamples) {
            addToCount(offsetof(FragmentWork, samplesPassed), countBits(coverage));
        }
    }

    void shadeCovered(Value coverage, Value sample) {
        if (key_.countsInvocations) {
            addToCount(offsetof(FragmentWork, invocations), select(notEqual(coverage, 0), 1, 0));
        }
        Value wanted = coverage;
        if (shader_->info().needsQuads) {
            wanted = wanted | quadSwizzle(wanted, {1, 0, 3, 2});
            wanted = wanted | quadSwizzle(wanted, {2, 3, 0, 1});
        }
        b_.ifThen(notEqual(wanted, 0), [&] { shade(coverage, sample); });
    }

    void shade(Value coverage, Value sample) {
        FragmentInvocation invocation(batch_, layout_, coverage, sample);
        shader_->emit(b_, invocation, shaderResources(b_, descriptorKeys_));

        coverage = invocation.coverage();
        const Value alpha = invocation.colors[0].source[3];
        if (key_.alphaToCoverage && alpha.isSet()) {
            coverage = coverage & alphaCoverage(alpha, key_.samples);
        }
        if (!key_.testsEarly) {
            coverage = emitDepthStencilTests(batch_, coverage, sample, invocation.exports);
        }
        if (!shader_->info().earlyFragmentTests) {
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
            emitColorWrite(batch_, attachment, output, coverage, sample);
        }
    }

    Builder& b_;
    FragmentBatch batch_;
    const FragmentKey& key_;
    const Shader* shader_;
    std::span<const uint64_t> descriptorKeys_;
    const VaryingLayout& layout_;
};

} // namespace

Function buildFragmentRoutine(const Shader* shader, std::span<const uint64_t> descriptorKeys,
                              const VaryingLayout& layout, const FragmentKey& key) {
    Builder builder("fragment shader");
    FragmentRoutine(builder, shader, descriptorKeys, layout, key).emit();
    return builder.finish();
}

} // namespace scoria::jit
