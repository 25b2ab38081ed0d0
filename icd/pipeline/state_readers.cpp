#include "icd/pipeline/state_readers.hpp"

#include "icd/core/api.hpp"

#include <cmath>

namespace scoria {

DepthBias readDepthBias(const VkDepthBiasInfoEXT& info, bool enable) {
    DepthBias bias = {enable, info.depthBiasConstantFactor, info.depthBiasClamp, info.depthBiasSlopeFactor};
    if (const auto* given = findInChain<VkDepthBiasRepresentationInfoEXT>(info.pNext)) {
        bias.representation = given->depthBiasRepresentation;
        bias.isExact = given->depthBiasExact != VK_FALSE;
    }
    return bias;
}

SamplePattern readSamplePattern(const VkSampleLocationsInfoEXT& info) {
    const auto digit = [](float coordinate) {
        const float steps = coordinate > 0 ? std::min(coordinate, 1.0F) * SamplePattern::kSteps : 0;
        return std::min(static_cast<uint32_t>(std::lround(steps)), SamplePattern::kSteps - 1);
    };
    SamplePattern pattern;
    for (uint32_t sample = 0; sample < std::min(info.sampleLocationsCount, kMaxSamples); ++sample) {
        pattern.xDigits |= digit(info.pSampleLocations[sample].x) << sample * SamplePattern::kBits;
        pattern.yDigits |= digit(info.pSampleLocations[sample].y) << sample * SamplePattern::kBits;
    }
    return pattern;
}

uint32_t colorWriteEnableMask(std::span<const VkBool32> enables) {
    requireRange("colour attachments", 0, enables.size(), kMaxColorAttachments);
    uint32_t mask = UINT32_MAX;
    for (size_t index = 0; index < enables.size(); ++index) {
        mask &= ~(uint32_t{enables[index] == VK_FALSE} << index);
    }
    return mask;
}

} // namespace scoria
