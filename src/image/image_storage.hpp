// The owner of image layout, with the rest of this folder: nothing outside it works out where a texel lies. Others
// get a Surface for C++ or an ImageData for routines.
//
// This is all the memory of one image: its planes, and after the blocks of a compressed image their decoded texels,
// which are what shaders and blits read. Whatever writes blocks must then call decode() for them, and C++
// must call finishDecoding() before it reads the texels.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/image/decoded_bands.hpp"

#include <shared_mutex>

namespace scoria {

class Workers;

/// Blocks of one level of one plane. The z of the offset and extent counts layers or slices.
struct ImageRegion {
    uint32_t plane = 0;
    uint32_t level = 0;
    VkOffset3D offset = {};
    VkExtent3D extent = {};
};

/// An extent that any level is cut down from.
inline constexpr VkExtent3D kWholeLevel = {UINT32_MAX, UINT32_MAX, UINT32_MAX};

class ImageStorage {
public:
    /// The views of a mutable image may have another format of the same class.
    ImageStorage(VkFormat format, const ImageShape& shape, bool isMutable);

    [[nodiscard]] const FormatInfo& format() const { return format_; }
    [[nodiscard]] const ImageShape& shape() const { return planes_[0].shape(); }
    [[nodiscard]] size_t sizeBytes() const {
        return planeOffsetBytes(planeCount_) + (decodesOnDemand_ ? DecodedBands::kStateBytes : 0) +
               (shape().tellsResidency ? residency_.sizeBytes() : 0);
    }
    [[nodiscard]] size_t planeSizeBytes(uint32_t index) const { return planes_[index].sizeBytes(); }
    /// Its offset counts from the start of the image, or of the plane if that is bound by itself.
    [[nodiscard]] VkSubresourceLayout layout(const VkImageSubresource& subresource, bool isDisjoint) const;
    void bind(std::byte* address);
    void bindPlane(uint32_t index, std::byte* address) { planes_[index].bind(address); }

    /// Throws Error for a level or a plane that the image lacks, as region() does.
    void requireSubresource(const VkImageSubresourceLayers& layers) const;
    /// The blocks of the lowest of the aspects that cover these texels.
    [[nodiscard]] ImageRegion region(const VkImageSubresourceLayers& layers, VkOffset3D offset,
                                     VkExtent3D extent) const;
    /// Calls `visit` with the region that `range` covers in each of its levels.
    void forEachLevel(const VkImageSubresourceRange& range, FunctionRef<void(const ImageRegion&)> visit) const;

    /// The blocks as they are stored.
    [[nodiscard]] Surface surface(const ImageRegion& region) const;
    /// Whole levels as a blit reads them, so decoded if the image is compressed.
    [[nodiscard]] Surface texels(const VkImageSubresourceLayers& layers) const;
    /// For an image that may be partly resident: a byte for each of these texels, as ImageKey has them.
    [[nodiscard]] Surface residency(const VkImageSubresourceLayers& layer, VkOffset3D offset, VkExtent3D extent) const;

    /// All that writing the region changes, with its decoded copies.
    [[nodiscard]] AddressRange reachOfWrite(const ImageRegion& region) const;

    /// Does nothing for an image that is not compressed, and may leave much of a large one until it is read.
    void decode(Workers& workers, const ImageRegion& region) const;
    /// For a region of a compressed image of which only some blocks were written. Another thread may be writing the
    /// others, and its own decode() of those must not be overwritten with what they held before.
    void decodeAlone(Workers& workers, const ImageRegion& region) const;
    void finishDecoding(Workers& workers) const;

private:
    friend class ViewLayout;

    /// Where a plane starts when the image is bound as a whole.
    [[nodiscard]] size_t planeOffsetBytes(uint32_t index) const;
    /// The texels of a compressed image, as a view of `viewFormat` sees them.
    [[nodiscard]] const ImagePlane& decodedPlane(const FormatInfo& viewFormat) const;
    /// The texels that the blocks of a region decode to.
    [[nodiscard]] Surface decodedSurface(const ImageRegion& region, const FormatInfo& as) const;
    void decodeUnlocked(Workers& workers, const ImageRegion& region) const;
    /// Decodes those rows of blocks of a region for which `wants` holds, given the bands that each touches.
    void decodeRows(Workers& workers, const ImageRegion& region, FunctionRef<bool(uint32_t bands)> wants) const;
    void decodeWaiting(Workers& workers, uint32_t wantedBands) const;
    [[nodiscard]] DecodedBands bands() const { return {planes_[1], *waitingBands_}; }
    /// For a view that starts at `address`.
    [[nodiscard]] PendingBands pendingBands(const std::byte* address) const;

    const FormatInfo& format_;
    /// A format of the same blocks that decodes to other bytes, if a view may have it.
    const FormatInfo* twin_ = nullptr;
    uint32_t planeCount_ = 0;
    std::array<ImagePlane, 3> planes_;
    ImagePlane residency_; ///< It comes last in memory.
    bool decodesOnDemand_ = false;
    uint32_t* waitingBands_ = nullptr; ///< In the image's memory, so that an alias of it agrees.
    mutable std::shared_mutex decoding_;
};

} // namespace scoria
