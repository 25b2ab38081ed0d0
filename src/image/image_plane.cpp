#include "src/image/image_plane.hpp"

#include <algorithm>

namespace scoria {
namespace {

constexpr size_t kCacheLineBytes = 64;

constexpr size_t roundUpToLine(size_t bytes) {
    return (bytes + kCacheLineBytes - 1) & ~(kCacheLineBytes - 1);
}

} // namespace

ImagePlane::ImagePlane(VkFormat format, const ImageShape& shape) : format_(&formatInfo(format)), shape_(shape) {
    // Rows a multiple of 1 KiB apart would crowd a column of texels into a few sets of the cache.
    if (!shape.hasTightRows && !format_->isCompressed() && layout(0, 0).rowPitch % 1024 == 0) {
        rowPaddingBytes_ = kCacheLineBytes;
    }
    for (uint32_t level = 0; level < shape.levels; ++level) {
        levelOffsetBytes_[level] = layerPitchBytes_;
        layerPitchBytes_ += roundUpToLine(layout(level, 0).size);
    }
}

size_t ImagePlane::sizeBytes() const {
    return roundUpToLine(layerPitchBytes_ * shape_.layers + kImageSlackBytes);
}

VkExtent3D ImagePlane::levelExtent(uint32_t level) const {
    const auto [width, height, depth] = shape_.extent;
    return {std::max(width >> level, 1U), std::max(height >> level, 1U), std::max(depth >> level, 1U)};
}

VkSubresourceLayout ImagePlane::layout(uint32_t level, uint32_t layer) const {
    const VkExtent3D extent = levelExtent(level);
    const size_t rowPitch =
        size_t{divideRoundingUp(extent.width, format_->blockWidth)} * format_->blockBytes + rowPaddingBytes_;
    const size_t slicePitch = rowPitch * divideRoundingUp(extent.height, format_->blockHeight);
    return {.offset = layer * layerPitchBytes_ + levelOffsetBytes_[level],
            .size = slicePitch * extent.depth * shape_.samples,
            .rowPitch = rowPitch,
            .arrayPitch = layerPitchBytes_,
            .depthPitch = slicePitch};
}

Surface ImagePlane::surface(uint32_t level) const {
    const VkExtent3D extent = levelExtent(level);
    const VkSubresourceLayout place = layout(level, 0);
    return {.address = address_ + place.offset,
            .format = format_->format,
            .width = divideRoundingUp(extent.width, format_->blockWidth),
            .height = divideRoundingUp(extent.height, format_->blockHeight),
            .layers = shape_.is3d ? extent.depth : shape_.layers,
            .samples = shape_.samples,
            .rowPitchBytes = place.rowPitch,
            .layerPitchBytes = shape_.is3d ? place.depthPitch : place.arrayPitch,
            .samplePitchBytes = place.depthPitch};
}

void ImagePlane::describeLevels(uint32_t firstLevel, uint32_t count, ImageData& view) const {
    view.levels = std::clamp(count, 1U, shape_.levels - firstLevel);
    for (uint32_t level = 0; level < std::size(view.levelOffsetBytes); ++level) {
        const uint32_t inPlane = firstLevel + std::min(level, view.levels - 1);
        view.levelOffsetBytes[level] = levelOffsetBytes_[inPlane] - levelOffsetBytes_[firstLevel];
        view.levelData[level] = {levelExtent(inPlane).width, levelExtent(inPlane).height,
                                 static_cast<uint32_t>(layout(inPlane, 0).rowPitch),
                                 static_cast<uint32_t>(view.levelOffsetBytes[level])};
    }
    if (view.levels > 1) {
        const uint64_t lastLayerBytes = shape_.is3d ? 0 : (view.layers - uint64_t{1}) * layerPitchBytes_;
        const uint64_t levelsBytes =
            view.levelOffsetBytes[view.levels - 1] + layout(firstLevel + view.levels - 1, 0).size;
        view.reach = view.reach.joinedWith(AddressRange::of(view.address, lastLayerBytes + levelsBytes));
    }
}

} // namespace scoria
