#include "icd/image/format_features.hpp"

#include "icd/core/api.hpp"

#include <bit>

namespace scoria {
namespace {

constexpr VkFormatFeatureFlags2 kCopied = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT |
                                          VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT |
                                          VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR;
constexpr VkFormatFeatureFlags2 kSampledAndCopied = VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | kCopied;
constexpr VkFormatFeatureFlags2 kFiltered =
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr VkFormatFeatureFlags2 kBlitted = VK_FORMAT_FEATURE_2_BLIT_SRC_BIT | VK_FORMAT_FEATURE_2_BLIT_DST_BIT;
constexpr VkFormatFeatureFlags2 kWithoutFormat =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
constexpr VkFormatFeatureFlags2 kConverted = VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT |
                                             VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
                                             VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT |
                                             VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT;

constexpr VkFormatFeatureFlags2 when(bool condition, VkFormatFeatureFlags2 features) {
    return condition ? features : 0;
}

/// These serve vertex attributes alone.
bool isScaled(const FormatInfo& format) {
    return format.numeric == NumericFormat::Uscaled || format.numeric == NumericFormat::Sscaled;
}

bool hasWholeWords(const FormatInfo& format) {
    return format.kind == FormatKind::Color && std::has_single_bit(format.blockBytes);
}

bool hasAtomics(const FormatInfo& format) {
    const bool isOneWord = format.components[0].count >= 32 && format.components[1].count == 0;
    return isOneWord && (format.isInteger() || !format.is64Bit());
}

/// Shaders have no images of 64-bit floats, and the texel codec takes at most 16 bytes.
bool isReadable(const FormatInfo& format) {
    return !isScaled(format) && (!format.is64Bit() || (format.isInteger() && format.blockBytes <= 16));
}

bool isStorable(const FormatInfo& format) {
    return isReadable(format) && hasWholeWords(format) && format.numeric != NumericFormat::Srgb;
}

bool isRenderable(const FormatInfo& format) {
    return hasWholeWords(format) || format.blockBytes == 12;
}

VkFormatFeatureFlags2 colorFeatures(const FormatInfo& format) {
    if (requiresConversion(format)) {
        return kSampledAndCopied | kConverted;
    }
    const VkFormatFeatureFlags2 storage =
        when(isStorable(format), VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | kWithoutFormat) |
        when(hasAtomics(format), VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT);
    if (format.is64Bit()) {
        return when(format.isInteger() && hasWholeWords(format), kCopied) |
               when(isReadable(format), VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | storage);
    }
    const VkFormatFeatureFlags2 attachment = VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT |
                                             when(!format.isInteger(), VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT);
    return kSampledAndCopied | kBlitted | storage | when(!format.isInteger(), kFiltered) |
           when(isRenderable(format), attachment) | when(format.isPadded(), kConverted) |
           when(format.format == VK_FORMAT_R8_UINT, VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR);
}

} // namespace

bool requiresConversion(const FormatInfo& format) {
    return format.kind == FormatKind::Planar || format.kind == FormatKind::Packed422 ||
           (format.isPadded() && format.components[3].count != 0);
}

VkFormatFeatureFlags2 imageFeatures(const FormatInfo& format, VkImageTiling tiling) {
    if ((tiling != VK_IMAGE_TILING_OPTIMAL && tiling != VK_IMAGE_TILING_LINEAR) || isScaled(format)) {
        return 0;
    }
    switch (format.kind) {
    case FormatKind::Color:
    case FormatKind::SharedExponent: return colorFeatures(format);
    case FormatKind::Depth:
    case FormatKind::Stencil:
    case FormatKind::DepthStencil:
        return kSampledAndCopied | kBlitted | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT |
               when(format.hasDepth(), kFiltered | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT);
    case FormatKind::Compressed:
        // The host may write the blocks of a linear image, and nothing would decode them.
        return when(tiling == VK_IMAGE_TILING_OPTIMAL,
                    kSampledAndCopied | kFiltered | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT);
    case FormatKind::Packed422: return kSampledAndCopied | kConverted;
    case FormatKind::Planar: return kSampledAndCopied | kConverted | VK_FORMAT_FEATURE_2_DISJOINT_BIT;
    default: return 0;
    }
}

VkFormatFeatureFlags2 bufferFeatures(const FormatInfo& format) {
    if (!format.isColor() || requiresConversion(format)) {
        return 0;
    }
    const bool isAttribute = !format.isPadded() && format.numeric != NumericFormat::Srgb;
    const bool isPosition = isAttribute && !format.isInteger() && !format.is64Bit();
    return when(isAttribute, VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT) |
           when(isPosition, VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR) |
           when(isReadable(format), VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT) |
           when(isStorable(format), VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT | kWithoutFormat) |
           when(hasAtomics(format), VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT);
}

void api::vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice /*physicalDevice*/, VkFormat format,
                                              VkFormatProperties* pFormatProperties) {
    const FormatInfo& info = formatInfo(format);
    const auto narrow = [](VkFormatFeatureFlags2 features) {
        return static_cast<VkFormatFeatureFlags>(features & INT32_MAX);
    };
    *pFormatProperties = {narrow(imageFeatures(info, VK_IMAGE_TILING_LINEAR)),
                          narrow(imageFeatures(info, VK_IMAGE_TILING_OPTIMAL)), narrow(bufferFeatures(info))};
}

void api::vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice physicalDevice, VkFormat format,
                                               VkFormatProperties2* pFormatProperties) {
    api::vkGetPhysicalDeviceFormatProperties(physicalDevice, format, &pFormatProperties->formatProperties);
    if (auto* wide = findInChain<VkFormatProperties3>(pFormatProperties->pNext)) {
        const FormatInfo& info = formatInfo(format);
        wide->linearTilingFeatures = imageFeatures(info, VK_IMAGE_TILING_LINEAR);
        wide->optimalTilingFeatures = imageFeatures(info, VK_IMAGE_TILING_OPTIMAL);
        wide->bufferFeatures = bufferFeatures(info);
    }
    if (auto* resolve = findInChain<VkSubpassResolvePerformanceQueryEXT>(pFormatProperties->pNext)) {
        resolve->optimal = VK_TRUE;
    }
}

} // namespace scoria
