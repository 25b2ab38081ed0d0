#include "icd/image/sampler.hpp"

#include "icd/device/device.hpp"
#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

VkClearColorValue borderColorOf(const VkSamplerCreateInfo& info) {
    switch (info.borderColor) {
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return {.float32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return {.int32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return {.float32 = {1, 1, 1, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return {.int32 = {1, 1, 1, 1}};
    case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT:
    case VK_BORDER_COLOR_INT_CUSTOM_EXT: {
        const auto* custom = findInChain<VkSamplerCustomBorderColorCreateInfoEXT>(info.pNext);
        return custom != nullptr ? custom->customBorderColor : VkClearColorValue{};
    }
    default: return {};
    }
}

SamplerKey keyOf(const VkSamplerCreateInfo& info, Arithmetic arithmetic) {
    const auto* reduction = findInChain<VkSamplerReductionModeCreateInfo>(info.pNext);
    const bool blendsLevels = info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
    SamplerKey key = {
        .magnifiesLinearly = info.magFilter == VK_FILTER_LINEAR,
        .minifiesLinearly = info.minFilter == VK_FILTER_LINEAR,
        .blendsLevels = blendsLevels,
        .staysOnFirstLevel = info.maxLod <= (blendsLevels ? 0.0F : 0.5F),
        .isUnnormalized = info.unnormalizedCoordinates != VK_FALSE,
        .hasCubeSeams = (info.flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) != 0,
        .addressModes = static_cast<uint32_t>(info.addressModeU | info.addressModeV << 3 | info.addressModeW << 6),
        .compareOp = static_cast<uint32_t>(info.compareEnable != VK_FALSE ? info.compareOp : VK_COMPARE_OP_NEVER),
        .reductionMode = reduction != nullptr ? static_cast<uint32_t>(reduction->reductionMode) : 0};
    const bool averages = (key.minifiesLinearly || key.magnifiesLinearly) &&
                          key.reductionMode == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
    key.isAnisotropic = averages && info.anisotropyEnable != VK_FALSE && info.maxAnisotropy > 1;
    key.hasFixedWeights = averages && arithmetic >= Arithmetic::Revision2;
    return key;
}

} // namespace

Sampler::Sampler(const VkSamplerCreateInfo& info, Arithmetic arithmetic)
    : key_(keyOf(info, arithmetic)),
      data_{.lodBias = std::clamp(info.mipLodBias, -kMaxSamplerLodBias, kMaxSamplerLodBias),
            .minLod = info.minLod,
            .maxLod = info.maxLod,
            .maxAnisotropy = std::min(kMaxSamplerAnisotropy, info.maxAnisotropy),
            .borderColor = borderColorOf(info)} {}

VkResult api::vkCreateSampler(VkDevice device, const VkSamplerCreateInfo* pCreateInfo,
                              const VkAllocationCallbacks* pAllocator, VkSampler* pSampler) {
    return createObject<Sampler>(device, pAllocator, pSampler, *pCreateInfo,
                                 Device::from(device)->instance().settings().arithmetic);
}

void api::vkDestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks* pAllocator) {
    destroyObject<Sampler>(device, sampler, pAllocator);
}

} // namespace scoria
