// VkImageView: the surfaces that a render pass writes, and the descriptor that shaders read.
#pragma once

#include "icd/image/image.hpp"

namespace scoria {

class BlockViews;

class ImageView : public Object<ImageView, VkImageView> {
public:
    ImageView(const VkImageViewCreateInfo& info, BlockViews& blockViews);
    ~ImageView();

    /// The view's first level. Null if its format lacks the aspect.
    [[nodiscard]] Surface attachment(VkImageAspectFlagBits aspect) const;
    [[nodiscard]] ImageDescriptor descriptor() const { return {.imageKey = key_.bits(), .image = planes_.data()}; }
    /// The same for a storage image, which alone sees the slices that a sliced view names.
    [[nodiscard]] ImageDescriptor storageDescriptor() const { return {.imageKey = key_.bits(), .image = storageData_}; }
    /// What a render pass must mark as written, if the view shows the blocks of a compressed image. Otherwise null.
    [[nodiscard]] const ImageData* blocks() const { return key_.showsBlocks ? planes_.data() : nullptr; }

private:
    [[nodiscard]] Surface surfaceOf(const ImagePlane& plane) const;
    [[nodiscard]] ImageData describe(const ImagePlane& plane, const VkImageViewCreateInfo& info) const;

    const ImageStorage& storage_;
    BlockViews& blockViews_;
    VkFormat format_;
    ImageRegion region_; ///< The view's layers of its first level.
    ImageKey key_;
    std::array<ImageData, 3> planes_;
    const ImageData* storageData_ = planes_.data(); ///< A 3D image has one plane, so its slices take the second.
};

} // namespace scoria
