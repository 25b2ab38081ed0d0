#include "src/image/image_storage.hpp"

#include "base/error.hpp"
#include "base/settings/log.hpp"
#include "src/image/decoder.hpp"
#include "src/system/workers.hpp"

#include <mutex>

namespace scoria {
namespace {

/// The other format of the same blocks, if its decoded texels are other bytes.
const FormatInfo* findTwin(const FormatInfo& format) {
    for (const FormatInfo& other : allFormats()) {
        const bool hasSameBlocks = other.compression == format.compression && other.blockWidth == format.blockWidth &&
                                   other.blockHeight == format.blockHeight;
        if (hasSameBlocks && (hasSignedBlocks(other) != hasSignedBlocks(format) ||
                              formatInfo(other.decoded).blockBytes != formatInfo(format.decoded).blockBytes)) {
            return &other;
        }
    }
    return nullptr;
}

} // namespace

ImageStorage::ImageStorage(VkFormat format, const ImageShape& shape, bool isMutable) : format_(formatInfo(format)) {
    for (; planeCount_ < format_.planeCount; ++planeCount_) {
        ImageShape planeShape = shape;
        if (planeCount_ > 0) {
            planeShape.extent.width = divideRoundingUp(shape.extent.width, 1U << format_.chromaShiftX);
            planeShape.extent.height = divideRoundingUp(shape.extent.height, 1U << format_.chromaShiftY);
        }
        planes_[planeCount_] = ImagePlane(format_.planes[planeCount_], planeShape);
    }
    if (format_.isCompressed()) {
        planes_[planeCount_++] = ImagePlane(format_.decoded, shape);
        twin_ = isMutable ? findTwin(format_) : nullptr;
    }
    if (twin_ != nullptr) {
        planes_[planeCount_++] = ImagePlane(twin_->decoded, shape);
    }
    decodesOnDemand_ =
        format_.isCompressed() && twin_ == nullptr && DecodedBands::suits(planes_[1]) && !shape.tellsResidency;
    if (shape.tellsResidency) {
        residency_ = ImagePlane(VK_FORMAT_R8_UNORM, shape);
    }
}

size_t ImageStorage::planeOffsetBytes(uint32_t index) const {
    size_t offset = 0;
    for (uint32_t before = 0; before < index; ++before) {
        offset += planes_[before].sizeBytes();
    }
    return offset;
}

void ImageStorage::bind(std::byte* address) {
    for (uint32_t index = 0; index < planeCount_; ++index) {
        planes_[index].bind(address + planeOffsetBytes(index));
    }
    residency_.bind(address + planeOffsetBytes(planeCount_));
    waitingBands_ = decodesOnDemand_ ? reinterpret_cast<uint32_t*>(address + planeOffsetBytes(planeCount_)) : nullptr;
}

const ImagePlane& ImageStorage::decodedPlane(const FormatInfo& viewFormat) const {
    return planes_[&viewFormat == twin_ ? 2 : 1];
}

VkSubresourceLayout ImageStorage::layout(const VkImageSubresource& subresource, bool isDisjoint) const {
    const uint32_t plane = format_.planeOf(subresource.aspectMask);
    VkSubresourceLayout place = planes_[plane].layout(subresource.mipLevel, subresource.arrayLayer);
    place.offset += isDisjoint ? 0 : planeOffsetBytes(plane);
    return place;
}

void ImageStorage::requireSubresource(const VkImageSubresourceLayers& layers) const {
    if (layers.mipLevel >= shape().levels || format_.planeOf(layers.aspectMask) >= format_.planeCount) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a command names a mip level or a plane that its image lacks");
    }
}

ImageRegion ImageStorage::region(const VkImageSubresourceLayers& layers, VkOffset3D offset, VkExtent3D extent) const {
    requireSubresource(layers);
    const uint32_t plane = format_.planeOf(layers.aspectMask);
    const FormatInfo& stored = planes_[plane].format();
    return {plane,
            layers.mipLevel,
            {offset.x / stored.blockWidth, offset.y / stored.blockHeight,
             shape().is3d ? offset.z : static_cast<int32_t>(layers.baseArrayLayer)},
            {divideRoundingUp(extent.width, stored.blockWidth), divideRoundingUp(extent.height, stored.blockHeight),
             shape().is3d ? extent.depth : std::min(layers.layerCount, shape().layers - layers.baseArrayLayer)}};
}

void ImageStorage::forEachLevel(const VkImageSubresourceRange& range,
                                FunctionRef<void(const ImageRegion&)> visit) const {
    const uint32_t levels = shape().levels;
    for (uint32_t level = range.baseMipLevel; level < levels && level - range.baseMipLevel < range.levelCount;
         ++level) {
        visit(region({range.aspectMask, level, range.baseArrayLayer, range.layerCount}, {}, kWholeLevel));
    }
}

Surface ImageStorage::texels(const VkImageSubresourceLayers& layers) const {
    const ImageRegion whole = region(layers, {}, kWholeLevel);
    const ImagePlane& plane = format_.isCompressed() ? decodedPlane(format_) : planes_[whole.plane];
    return crop(plane.surface(whole.level), whole.offset, {kWholeLevel.width, kWholeLevel.height, whole.extent.depth});
}

Surface ImageStorage::residency(const VkImageSubresourceLayers& layer, VkOffset3D offset, VkExtent3D extent) const {
    offset.z += static_cast<int32_t>(layer.baseArrayLayer);
    return crop(residency_.surface(layer.mipLevel), offset, extent);
}

AddressRange ImageStorage::reachOfWrite(const ImageRegion& region) const {
    return format_.isCompressed() ? AddressRange::of(planes_[0].surface(0).address, sizeBytes())
                                  : reachOf(surface(region));
}

Surface ImageStorage::surface(const ImageRegion& region) const {
    return crop(planes_[region.plane].surface(region.level), region.offset, region.extent);
}

void ImageStorage::decode(Workers& workers, const ImageRegion& region) const {
    if (!format_.isCompressed()) {
        return;
    }
    const std::shared_lock lock(decoding_);
    const Surface texels = decodedSurface(region, format_);
    uint32_t filled = 0;
    if (decodesOnDemand_ && texels.width == planes_[1].levelExtent(region.level).width) {
        for (uint32_t layer = 0; layer < texels.layers; ++layer) {
            filled |=
                bands().filledBy(crop(texels, {0, 0, static_cast<int32_t>(layer)}, {texels.width, texels.height, 1}));
        }
    }
    if (filled == 0) {
        decodeUnlocked(workers, region);
        return;
    }
    decodeRows(workers, region, [&](uint32_t touched) { return (touched & ~filled) != 0; });
    bands().markWaiting(filled);
}

void ImageStorage::decodeAlone(Workers& workers, const ImageRegion& region) const {
    const std::scoped_lock lock(decoding_);
    decodeUnlocked(workers, region);
}

void ImageStorage::finishDecoding(Workers& workers) const {
    if (decodesOnDemand_) {
        decodeWaiting(workers, UINT32_MAX);
    }
}

Surface ImageStorage::decodedSurface(const ImageRegion& region, const FormatInfo& as) const {
    const Surface blocks = surface(region);
    return crop(decodedPlane(as).surface(region.level),
                {region.offset.x * format_.blockWidth, region.offset.y * format_.blockHeight, region.offset.z},
                {blocks.width * format_.blockWidth, blocks.height * format_.blockHeight, blocks.layers});
}

void ImageStorage::decodeUnlocked(Workers& workers, const ImageRegion& region) const {
    Surface blocks = surface(region);
    for (const FormatInfo* as : {&format_, twin_}) {
        if (as != nullptr) {
            blocks.format = as->format;
            decodeBlocks(workers, blocks, decodedSurface(region, *as));
        }
    }
}

void ImageStorage::decodeRows(Workers& workers, const ImageRegion& region,
                              FunctionRef<bool(uint32_t bands)> wants) const {
    const Surface blocks = surface(region);
    for (uint32_t layer = 0; layer < blocks.layers; ++layer) {
        const auto rows = [&](uint32_t first, uint32_t count) -> ImageRegion {
            const VkOffset3D& from = region.offset;
            return {0,
                    region.level,
                    {from.x, from.y + static_cast<int32_t>(first), from.z + static_cast<int32_t>(layer)},
                    {blocks.width, count, 1}};
        };
        for (uint32_t first = 0, row = 0; row <= blocks.height; ++row) {
            if (row == blocks.height || !wants(bands().touchedBy(decodedSurface(rows(row, 1), format_)))) {
                if (row != first) {
                    decodeUnlocked(workers, rows(first, row - first));
                }
                first = row + 1;
            }
        }
    }
}

void ImageStorage::decodeWaiting(Workers& workers, uint32_t wantedBands) const {
    const std::scoped_lock lock(decoding_);
    const uint32_t waiting = bands().waiting();
    const uint32_t due = waiting & wantedBands;
    for (uint32_t level = 0; level < shape().levels && due != 0; ++level) {
        const ImageRegion whole = region({VK_IMAGE_ASPECT_COLOR_BIT, level, 0, shape().layers}, {}, kWholeLevel);
        decodeRows(workers, whole, [&](uint32_t touched) { return (touched & due) != 0 && (touched & ~waiting) == 0; });
    }
    bands().markDecoded(due);
}

PendingBands ImageStorage::pendingBands(const std::byte* address) const {
    const auto decodeBand = [](uint64_t owner, uint64_t band, uint64_t /*unused*/) noexcept {
        const auto& storage = *reinterpret_cast<const ImageStorage*>(owner);
        // No exception can pass through the compiled shader that called.
        try {
            Workers alone;
            storage.decodeWaiting(alone, 1U << band % 32);
        } catch (const std::exception&) {
            logLine("out of memory: part of a compressed image is not decoded");
            storage.bands().markDecoded(1U << band % 32);
        }
    };
    return {waitingBands_, static_cast<uint32_t>(address - planes_[1].surface(0).address), bands().shift(), decodeBand,
            this};
}

} // namespace scoria
