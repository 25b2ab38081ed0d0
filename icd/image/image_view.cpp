#include "icd/image/image_view.hpp"

#include "icd/device.hpp"
#include "icd/image/ycbcr_conversion.hpp"
#include "src/engine.hpp"

namespace scoria {
namespace {

ImageRegion regionOf(const VkImageViewCreateInfo& info) {
    const VkImageSubresourceRange& range = info.subresourceRange;
    // The layers of a 2D view of a 3D image are its slices.
    const bool isSliced = info.viewType != VK_IMAGE_VIEW_TYPE_3D;
    const VkOffset3D offset = {0, 0, isSliced ? static_cast<int32_t>(range.baseArrayLayer) : 0};
    const VkExtent3D extent = {kWholeLevel.width, kWholeLevel.height, isSliced ? range.layerCount : kWholeLevel.depth};
    return Image::from(info.image)
        ->region({range.aspectMask, range.baseMipLevel, range.baseArrayLayer, range.layerCount}, offset, extent);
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
    : storage_(Image::from(info.image)->storage()), blockViews_(blockViews), format_(info.format),
      region_(regionOf(info)) {
    const FormatInfo& view = formatInfo(format_);
    if (view.blockBytes > 16) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "no view can have format " + std::string(view.name));
    }
    const ImagePlane& plane = view.isCompressed() ? storage_.decodedPlane(view) : storage_.plane(region_.plane);
    VkFormat texelFormat = view.isCompressed() ? view.decoded : format_;
    planes_[0] = describe(plane, info);
    if (view.hasDepth() || view.hasStencil()) {
        texelFormat = plane.format().format;
    } else if (view.kind == FormatKind::Packed422) {
        // Chroma is read a block at a time, and luma half a block.
        planes_[1] = planes_[0];
        planes_[0].extent[0] *= 2;
    } else if (view.kind == FormatKind::Planar) {
        for (uint32_t index = 1; index < view.planeCount; ++index) {
            planes_[index] = describe(storage_.plane(index), info);
        }
    }
    key_ = {.formatIndex = formatIndex(texelFormat),
            .swizzles = swizzlesOf(info.components, view),
            .isCube = (info.viewType == VK_IMAGE_VIEW_TYPE_CUBE || info.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) &&
                      planes_[0].layers >= 6 && planes_[0].extent[0] == planes_[0].extent[1],
            .hasMipmaps = planes_[0].levels > 1,
            .hasMinLod = planes_[0].minLod > 0,
            .isLarge = needsLargeOffsets(plane.sizeBytes()),
            .showsBlocks = plane.format().isCompressed()};
    const auto* conversion = findInChain<VkSamplerYcbcrConversionInfo>(info.pNext);
    if (conversion != nullptr && conversion->conversion != VK_NULL_HANDLE) {
        addConversion(key_, YcbcrConversion::from(conversion->conversion)->info());
    }
    if (const auto* sliced = findInChain<VkImageViewSlicedCreateInfoEXT>(info.pNext);
        sliced != nullptr && info.viewType == VK_IMAGE_VIEW_TYPE_3D) {
        planes_[1] = imageDataOf(crop(surfaceOf(plane), {0, 0, static_cast<int32_t>(sliced->sliceOffset)},
                                      {kWholeLevel.width, kWholeLevel.height, sliced->sliceCount}),
                                 true);
        storageData_ = &planes_[1];
    }
    if (key_.showsBlocks) {
        blockViews_.add(*storageData_, storage_, region_);
    }
}

ImageView::~ImageView() {
    if (key_.showsBlocks) {
        blockViews_.remove(*storageData_);
    }
}

Surface ImageView::surfaceOf(const ImagePlane& plane) const {
    return crop(plane.surface(region_.level), region_.offset,
                {kWholeLevel.width, kWholeLevel.height, region_.extent.depth});
}

ImageData ImageView::describe(const ImagePlane& plane, const VkImageViewCreateInfo& info) const {
    ImageData data = imageDataOf(surfaceOf(plane), info.viewType == VK_IMAGE_VIEW_TYPE_3D);
    const bool isOneLevel =
        plane.format().isCompressed() || (plane.shape().is3d && info.viewType != VK_IMAGE_VIEW_TYPE_3D);
    plane.describeLevels(region_.level, isOneLevel ? 1 : info.subresourceRange.levelCount, data);
    if (const auto* minLod = findInChain<VkImageViewMinLodCreateInfoEXT>(info.pNext)) {
        data.minLod =
            std::clamp(minLod->minLod - static_cast<float>(region_.level), 0.0F, static_cast<float>(data.levels - 1));
    }
    return data;
}

Surface ImageView::attachment(VkImageAspectFlagBits aspect) const {
    const FormatInfo& view = formatInfo(format_);
    if ((view.aspects() & aspect) == 0) {
        return {};
    }
    if (aspect != VK_IMAGE_ASPECT_COLOR_BIT) {
        return surfaceOf(storage_.plane(storage_.format().planeOf(aspect)));
    }
    Surface surface = surfaceOf(storage_.plane(region_.plane));
    surface.format = format_;
    return surface;
}

VkResult api::vkCreateImageView(VkDevice device, const VkImageViewCreateInfo* pCreateInfo,
                                const VkAllocationCallbacks* pAllocator, VkImageView* pView) {
    return createObject<ImageView>(device, pAllocator, pView, *pCreateInfo, Device::from(device)->engine().blockViews);
}

void api::vkDestroyImageView(VkDevice device, VkImageView imageView, const VkAllocationCallbacks* pAllocator) {
    destroyObject<ImageView>(device, imageView, pAllocator);
}

} // namespace scoria
