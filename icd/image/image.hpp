// VkImage. Tiling and layout change nothing but that the rows of a linear image have no padding.
#pragma once

#include "icd/core/object.hpp"
#include "src/image/image_storage.hpp"

namespace scoria {

class SparseRange;

/// The most memory that one image may need.
inline constexpr VkDeviceSize kMaxImageBytes = VkDeviceSize{1} << 40;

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

private:
    ImageStorage storage_;
    bool isDisjoint_;
    std::shared_ptr<const SparseRange> sparseRange_;
};

} // namespace scoria
