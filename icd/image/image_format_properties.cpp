// Which images can be created, and how large.
#include "icd/image/format_features.hpp"
#include "icd/image/image.hpp"
#include "icd/memory/memory.hpp"
#include "src/image/sparse_tiles.hpp"

#include <bit>

namespace scoria {
namespace {

constexpr VkFormatFeatureFlags2 kAttachment =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

/// Sparse binds could not say which plane they are for.
constexpr VkImageCreateFlags kSparseAndDisjoint = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_DISJOINT_BIT;

constexpr VkImageCreateFlags kSupportedFlags =
    VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT | VK_IMAGE_CREATE_SPARSE_BINDING_BIT |
    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |
    VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
    VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_DISJOINT_BIT | VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT |
    VK_IMAGE_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT | VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR |
    VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT |
    VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;

/// A usage needs any one of its features.
struct UsageNeed {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 features;
};

const UsageNeed kUsageNeeds[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, kAttachment},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, kAttachment},
    {VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT, kAttachment | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
     VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
};

/// Whether a view of an image of `format`, or of one of its planes, may have the uncompressed format `view`.
bool canViewAs(const FormatInfo& format, const FormatInfo& view, VkImageCreateFlags flags) {
    if (!view.isColor() || requiresConversion(view)) {
        return false;
    }
    if (format.kind == FormatKind::Planar) {
        return view.blockBytes == formatInfo(format.planes[0]).blockBytes ||
               view.blockBytes == formatInfo(format.planes[1]).blockBytes;
    }
    const bool showsBlocks = format.isCompressed() && (flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) != 0;
    return view.blockBytes == format.blockBytes && (showsBlocks || (format.isColor() && !requiresConversion(format)));
}

/// With extended usage, a usage needs to suit only the format of some view.
VkFormatFeatureFlags2 usableFeatures(const VkPhysicalDeviceImageFormatInfo2& info) {
    const FormatInfo& format = formatInfo(info.format);
    VkFormatFeatureFlags2 features = imageFeatures(format, info.tiling);
    if (features != 0 && (info.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) != 0) {
        for (const FormatInfo& view : allFormats()) {
            features |= canViewAs(format, view, info.flags) ? imageFeatures(view, info.tiling) : 0;
        }
    }
    return features;
}

bool isSupported(const VkPhysicalDeviceImageFormatInfo2& info) {
    const FormatInfo& format = formatInfo(info.format);
    const VkFormatFeatureFlags2 features = usableFeatures(info);
    const auto* stencil = findInChain<VkImageStencilUsageCreateInfo>(info.pNext);
    VkImageUsageFlags unmet = info.usage | (stencil != nullptr ? stencil->stencilUsage : 0);
    for (const UsageNeed& need : kUsageNeeds) {
        unmet &= (features & need.features) != 0 ? ~need.usage : ~0U;
    }
    const bool hasType = info.type == VK_IMAGE_TYPE_2D ||
                         (!requiresConversion(format) && (info.type == VK_IMAGE_TYPE_3D || !format.isCompressed()));
    const bool mayBeResident =
        info.type != VK_IMAGE_TYPE_1D && info.tiling == VK_IMAGE_TILING_OPTIMAL && hasSparseTiles(format);
    return (mayBeResident || (info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) == 0) && features != 0 && unmet == 0 &&
           hasType && (info.flags & ~kSupportedFlags) == 0 && (info.flags & kSparseAndDisjoint) != kSparseAndDisjoint;
}

VkImageFormatProperties propertiesOf(const VkPhysicalDeviceImageFormatInfo2& info) {
    const FormatInfo& format = formatInfo(info.format);
    const bool is3d = info.type == VK_IMAGE_TYPE_3D;
    const uint32_t side = is3d ? kMaxImageDepth : kMaxImageExtent;
    const bool isMultisampled =
        info.type == VK_IMAGE_TYPE_2D && info.tiling == VK_IMAGE_TILING_OPTIMAL &&
        (info.flags & (VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT)) == 0 &&
        (imageFeatures(format, info.tiling) & kAttachment) != 0;
    constexpr VkSampleCountFlags kMultisampled = VK_SAMPLE_COUNT_4_BIT | VK_SAMPLE_COUNT_8_BIT;
    return {.maxExtent = {side, info.type == VK_IMAGE_TYPE_1D ? 1 : side, is3d ? side : 1},
            .maxMipLevels = requiresConversion(format) ? 1 : static_cast<uint32_t>(std::bit_width(side)),
            .maxArrayLayers = is3d ? 1 : kMaxImageLayers,
            .sampleCounts = VK_SAMPLE_COUNT_1_BIT | (isMultisampled ? kMultisampled : 0),
            .maxResourceSize = kMaxImageBytes};
}

std::vector<VkSparseImageFormatProperties> sparsePropertiesOf(const VkPhysicalDeviceSparseImageFormatInfo2& info) {
    const VkImageCreateFlags flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
    if (info.samples != VK_SAMPLE_COUNT_1_BIT ||
        !isSupported(
            {.format = info.format, .type = info.type, .tiling = info.tiling, .usage = info.usage, .flags = flags})) {
        return {};
    }
    const FormatInfo& format = formatInfo(info.format);
    return {{format.aspects(), sparseTileExtent(format, info.type == VK_IMAGE_TYPE_3D)}};
}

} // namespace

VkResult api::vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice /*physicalDevice*/,
                                                        const VkPhysicalDeviceImageFormatInfo2* pImageFormatInfo,
                                                        VkImageFormatProperties2* pImageFormatProperties) {
    void* chain = pImageFormatProperties->pNext;
    bool isPossible = isSupported(*pImageFormatInfo);
    const auto* external = findInChain<VkPhysicalDeviceExternalImageFormatInfo>(pImageFormatInfo->pNext);
    if (external != nullptr && external->handleType != 0) {
        const bool isSparse = (pImageFormatInfo->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0;
        const VkExternalMemoryProperties memory = externalMemoryProperties(external->handleType, isSparse);
        isPossible = isPossible && memory.externalMemoryFeatures != 0;
        if (auto* properties = findInChain<VkExternalImageFormatProperties>(chain)) {
            properties->externalMemoryProperties = memory;
        }
    }
    if (auto* conversion = findInChain<VkSamplerYcbcrConversionImageFormatProperties>(chain)) {
        conversion->combinedImageSamplerDescriptorCount = 1;
    }
    if (auto* hostCopy = findInChain<VkHostImageCopyDevicePerformanceQuery>(chain)) {
        hostCopy->optimalDeviceAccess = VK_TRUE;
        hostCopy->identicalMemoryLayout = VK_TRUE;
    }
    pImageFormatProperties->imageFormatProperties =
        isPossible ? propertiesOf(*pImageFormatInfo) : VkImageFormatProperties{};
    return isPossible ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult api::vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physicalDevice, VkFormat format,
                                                       VkImageType type, VkImageTiling tiling, VkImageUsageFlags usage,
                                                       VkImageCreateFlags flags,
                                                       VkImageFormatProperties* pImageFormatProperties) {
    const VkPhysicalDeviceImageFormatInfo2 info = {
        .format = format, .type = type, .tiling = tiling, .usage = usage, .flags = flags};
    VkImageFormatProperties2 properties = {};
    const VkResult result = api::vkGetPhysicalDeviceImageFormatProperties2(physicalDevice, &info, &properties);
    *pImageFormatProperties = properties.imageFormatProperties;
    return result;
}

void api::vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice /*physicalDevice*/, VkFormat format,
                                                         VkImageType type, VkSampleCountFlagBits samples,
                                                         VkImageUsageFlags usage, VkImageTiling tiling, uint32_t* count,
                                                         VkSparseImageFormatProperties* properties) {
    enumerate(
        sparsePropertiesOf({.format = format, .type = type, .samples = samples, .usage = usage, .tiling = tiling}),
        count, properties);
}

void api::vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice /*physicalDevice*/,
                                                          const VkPhysicalDeviceSparseImageFormatInfo2* info,
                                                          uint32_t* count, VkSparseImageFormatProperties2* properties) {
    enumerate(sparsePropertiesOf(*info), count, properties,
              [](auto& output, const auto& each) { output.properties = each; });
}

} // namespace scoria
