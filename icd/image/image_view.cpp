#include "icd/image/image_view.hpp"

#include "icd/device/device.hpp"
#include "icd/image/ycbcr_conversion.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

ViewShape shapeOf(const VkImageViewCreateInfo& info) {
    ViewShape shape = {info.format, info.viewType, info.subresourceRange};
    if (const auto* minLod = findInChain<VkImageViewMinLodCreateInfoEXT>(info.pNext)) {
        shape.minLod = minLod->minLod;
    }
    if (const auto* sliced = findInChain<VkImageViewSlicedCreateInfoEXT>(info.pNext)) {
        shape.storageSlices = {sliced->sliceOffset, sliced->sliceCount};
    }
    return shape;
}

/// Formats without alpha decode to texels with it, which a border colour must not fill.
bool isOpaque(const FormatInfo& format) {
    return format.compression == Compression::Bc1Rgb || format.compression == Compression::Etc2Rgb ||
           format.compression == Compression::Bc6h;
}

uint32_t swizzlesOf(const VkComponentMapping& mapping, const FormatInfo& format) {
    const VkComponentSwizzle given[] = {mapping.r, mapping.g, mapping.b, mapping.a};
    uint32_t digits = 0;
    for (uint32_t component = 0; component < 4; ++component) {
        Swizzle source = Swizzle::Zero;
        switch (given[component]) {
        case VK_COMPONENT_SWIZZLE_IDENTITY: source = static_cast<Swizzle>(component); break;
        case VK_COMPONENT_SWIZZLE_ZERO: break;
        case VK_COMPONENT_SWIZZLE_ONE: source = Swizzle::One; break;
        default: source = static_cast<Swizzle>(given[component] - VK_COMPONENT_SWIZZLE_R); break;
        }
        source = source == Swizzle::A && isOpaque(format) ? Swizzle::One : source;
        digits |= static_cast<uint32_t>(source) << 3 * component;
    }
    return digits;
}

void addConversion(ImageKey& key, const VkSamplerYcbcrConversionCreateInfo& conversion) {
    key.hasConversion = 1;
    key.swizzles = swizzlesOf(conversion.components, key.format());
    key.ycbcrModel = conversion.ycbcrModel;
    key.isNarrowRange = conversion.ycbcrRange == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
    key.isCositedX = conversion.xChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN;
    key.isCositedY = conversion.yChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN;
}

} // namespace

ImageView::ImageView(const VkImageViewCreateInfo& info, BlockViews& blockViews)
    : layout_(Image::from(info.image)->storage(), shapeOf(info), blockViews), key_(layout_.key()) {
    key_.swizzles = swizzlesOf(info.components, formatInfo(info.format));
    const auto* conversion = findInChain<VkSamplerYcbcrConversionInfo>(info.pNext);
    if (conversion != nullptr && conversion->conversion != VK_NULL_HANDLE) {
        addConversion(key_, YcbcrConversion::from(conversion->conversion)->info());
    }
}

VkResult api::vkCreateImageView(VkDevice device, const VkImageViewCreateInfo* pCreateInfo,
                                const VkAllocationCallbacks* pAllocator, VkImageView* pView) {
    return createObject<ImageView>(device, pAllocator, pView, *pCreateInfo, Device::from(device)->engine().blockViews);
}

void api::vkDestroyImageView(VkDevice device, VkImageView imageView, const VkAllocationCallbacks* pAllocator) {
    destroyObject<ImageView>(device, imageView, pAllocator);
}

} // namespace scoria
