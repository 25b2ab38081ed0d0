// VkImage. Tiling and layout change nothing but that the rows of a linear image have no padding.
#pragma once

#include "icd/object.hpp"
#include "scoria/function_ref.hpp"
#include "src/image/image_storage.hpp"

namespace scoria {

class SparseRange;

/// The most memory that one image may need.
inline constexpr VkDeviceSize kMaxImageBytes = VkDeviceSize{1} << 40;

/// An extent that any level is cut down from.
inline constexpr VkExtent3D kWholeLevel = {UINT32_MAX, UINT32_MAX, UINT32_MAX};

class Image : public Object<Image, VkImage> {
public:
    /// A sparse image is bound to its range for life.
    explicit Image(const VkImageCreateInfo& info, std::shared_ptr<const SparseRange> sparseRange = nullptr);

    [[nodiscard]] const ImageStorage& storage() const { return storage_; }
    [[nodiscard]] const FormatInfo& format() const { return storage_.format(); }

    /// `aspect` is a plane of a disjoint image, and is ignored for any other.
    [[nodiscard]] VkDeviceSize sizeBytes(VkImageAspectFlags aspect = 0) const;
    void bind(std::byte* address, VkImageAspectFlags aspect = 0);
    /// Null unless the image is sparse.
    [[nodiscard]] const std::shared_ptr<const SparseRange>& sparseRange() const { return sparseRange_; }
    [[nodiscard]] VkSubresourceLayout layout(const VkImageSubresource& subresource) const;

    /// Throws Error for a level or a plane that the image lacks, as region() does.
    void requireSubresource(const VkImageSubresourceLayers& layers) const;
    /// The blocks of the lowest of the aspects that cover these texels.
    [[nodiscard]] ImageRegion region(const VkImageSubresourceLayers& layers, VkOffset3D offset,
                                     VkExtent3D extent) const;
    /// Calls `visit` with the region that `range` covers in each of its levels.
    void forEachLevel(const VkImageSubresourceRange& range, FunctionRef<void(const ImageRegion&)> visit) const;

private:
    ImageStorage storage_;
    bool isDisjoint_;
    std::shared_ptr<const SparseRange> sparseRange_;
};

} // namespace scoria
