#include "src/image/view_layout.hpp"

#include "base/error.hpp"

#include <algorithm>

namespace scoria {
namespace {

ImageRegion regionOf(const ImageStorage& storage, const ViewShape& shape) {
    const VkImageSubresourceRange& range = shape.range;
    // The layers of a 2D view of a 3D image are its slices.
    const bool isSliced = shape.type != VK_IMAGE_VIEW_TYPE_3D;
    const VkOffset3D offset = {0, 0, isSliced ? static_cast<int32_t>(range.baseArrayLayer) : 0};
    const VkExtent3D extent = {kWholeLevel.width, kWholeLevel.height, isSliced ? range.layerCount : kWholeLevel.depth};
    return storage.region({range.aspectMask, range.baseMipLevel, range.baseArrayLayer, range.layerCount}, offset,
                          extent);
}

} // namespace

ViewLayout::ViewLayout(const ImageStorage& storage, const ViewShape& shape, BlockViews& blockViews)
    : storage_(storage), blockViews_(blockViews), format_(shape.format), region_(regionOf(storage, shape)) {
    const FormatInfo& view = formatInfo(format_);
    if (view.blockBytes > 16) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "no view can have format " + std::string(view.name));
    }
    const ImagePlane& plane = view.isCompressed() ? storage_.decodedPlane(view) : storage_.planes_[region_.plane];
    const VkFormat texelFormat = describePlanes(plane, shape);
    const ImageData& first = planes_[0];
    key_ = {.formatIndex = formatIndex(texelFormat),
            .isCube = (shape.type == VK_IMAGE_VIEW_TYPE_CUBE || shape.type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) &&
                      first.layers >= 6 && first.extent[0] == first.extent[1],
            .hasMipmaps = first.levels > 1,
            .hasMinLod = first.minLod > 0,
            .isLarge = needsLargeOffsets(plane.sizeBytes()),
            .showsBlocks = plane.format().isCompressed(),
            .decodesOnDemand = view.isCompressed() && storage_.decodesOnDemand_};
    if (key_.decodesOnDemand) {
        planes_[0].pending = storage_.pendingBands(first.address);
    }
    if (storage_.shape().tellsResidency && !key_.showsBlocks && !shape.storageSlices) {
        key_.tellsResidency = 1;
        planes_[kResidencyPlane] = describe(storage_.residency_, shape);
    }
    if (shape.storageSlices && shape.type == VK_IMAGE_VIEW_TYPE_3D) {
        const auto [firstSlice, count] = *shape.storageSlices;
        planes_[1] = imageDataOf(crop(surfaceOf(plane), {0, 0, static_cast<int32_t>(firstSlice)},
                                      {kWholeLevel.width, kWholeLevel.height, count}),
                                 true);
        storageData_ = &planes_[1];
    }
    if (key_.showsBlocks) {
        uint32_t& mark = blockViews_.add(storage_, region_);
        for (ImageData& data : planes_) {
            data.writtenMark = &mark;
            data.reach = storage_.reachOfWrite(region_);
        }
    }
}

ViewLayout::~ViewLayout() {
    if (key_.showsBlocks) {
        blockViews_.remove(*planes_[0].writtenMark);
    }
}

VkFormat ViewLayout::describePlanes(const ImagePlane& first, const ViewShape& shape) {
    const FormatInfo& view = formatInfo(format_);
    planes_[0] = describe(first, shape);
    if (view.hasDepth() || view.hasStencil()) {
        return first.format().format;
    }
    if (view.kind == FormatKind::Packed422) {
        // Chroma is read a block at a time, and luma half a block.
        planes_[1] = planes_[0];
        planes_[0].extent[0] *= 2;
    } else if (view.kind == FormatKind::Planar) {
        for (uint32_t index = 1; index < view.planeCount; ++index) {
            planes_[index] = describe(storage_.planes_[index], shape);
            planes_[0].reach = planes_[0].reach.joinedWith(planes_[index].reach);
        }
    }
    return view.isCompressed() ? view.decoded : format_;
}

Surface ViewLayout::surfaceOf(const ImagePlane& plane) const {
    return crop(plane.surface(region_.level), region_.offset,
                {kWholeLevel.width, kWholeLevel.height, region_.extent.depth});
}

ImageData ViewLayout::describe(const ImagePlane& plane, const ViewShape& shape) const {
    const bool is3d = shape.type == VK_IMAGE_VIEW_TYPE_3D;
    ImageData data = imageDataOf(surfaceOf(plane), is3d);
    const bool isOneLevel = plane.format().isCompressed() || (plane.shape().is3d && !is3d);
    plane.describeLevels(region_.level, isOneLevel ? 1 : shape.range.levelCount, data);
    data.minLod =
        std::clamp(shape.minLod - static_cast<float>(region_.level), 0.0F, static_cast<float>(data.levels - 1));
    return data;
}

Surface ViewLayout::attachment(VkImageAspectFlagBits aspect) const {
    const FormatInfo& view = formatInfo(format_);
    if ((view.aspects() & aspect) == 0) {
        return {};
    }
    if (aspect != VK_IMAGE_ASPECT_COLOR_BIT) {
        return surfaceOf(storage_.planes_[storage_.format().planeOf(aspect)]);
    }
    Surface surface = surfaceOf(storage_.planes_[region_.plane]);
    surface.format = format_;
    return surface;
}

} // namespace scoria
