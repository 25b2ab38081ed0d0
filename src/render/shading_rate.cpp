#include "src/render/shading_rate.hpp"

#include "jit/stages/varying_layout.hpp"
#include "src/tile/coarse_packer.hpp"

namespace scoria {
namespace {

/// The specification's "Combining the Fragment Shading Rates", with the device's limits.
bool forcesFineRate(const FixedFunctionState& state, const jit::ShaderInfo& shader, uint32_t samples) {
    return samples > CoarseWord::kMaxSamples || state.multisample.sampleShading || shader.runsPerSample ||
           shader.reads(jit::BuiltIn::SampleMask) || shader.writes(jit::BuiltIn::SampleMask) || shader.isInterlocked ||
           state.multisample.usesOwnPattern;
}

} // namespace

bool hasPrimitiveRate(const DrawState& draw) {
    return draw.shaders->lastBeforeRasterization().info().writes(jit::BuiltIn::PrimitiveShadingRate);
}

std::optional<CoarseRates> planShadingRate(const DrawState& draw, const RateAttachment& attachment, uint32_t samples) {
    const jit::ShaderInfo& shader = draw.shaders->fragment->info();
    const auto& [size, combiners] = draw.fixedFunction->shadingRate;
    CoarseRates rates = {.ofPipeline = supportedRate((size.width > 1 ? CoarseWord::kIsWide : 0) |
                                                     (size.height > 1 ? CoarseWord::kIsTall : 0)),
                         .combiners = {static_cast<uint8_t>(combiners[0]), static_cast<uint8_t>(combiners[1])}};
    if (hasPrimitiveRate(draw) && combiners[0] != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR) {
        rates.primitiveWord =
            static_cast<uint16_t>(jit::VaryingLayout(&shader, true).wordOf(jit::BuiltIn::PrimitiveShadingRate, 0));
    }
    if (attachment.surface && combiners[1] != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR) {
        rates.attachment = &attachment;
    }
    const bool mayBeCoarse = rates.ofPipeline != 0 || rates.primitiveWord != 0 || rates.attachment != nullptr;
    return mayBeCoarse && !forcesFineRate(*draw.fixedFunction, shader, samples) ? std::optional(rates) : std::nullopt;
}

} // namespace scoria
