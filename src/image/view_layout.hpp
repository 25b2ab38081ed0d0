// Where the texels of one image view lie: the surfaces that a render pass writes, and the data that shaders read.
#pragma once

#include "src/image/block_views.hpp"

#include <optional>

namespace scoria {

struct ViewShape {
    struct Slices {
        uint32_t first;
        uint32_t count;
    };

    VkFormat format = VK_FORMAT_UNDEFINED;
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
    VkImageSubresourceRange range = {};
    float minLod = 0;
    std::optional<Slices> storageSlices; ///< Of a 3D view, for when it is a storage image.
};

class ViewLayout {
public:
    /// Throws Error for a level, a plane or a format that the view cannot have.
    ViewLayout(const ImageStorage& storage, const ViewShape& shape, BlockViews& blockViews);
    ViewLayout(const ViewLayout&) = delete;
    ViewLayout& operator=(const ViewLayout&) = delete;
    ~ViewLayout();

    /// Less the swizzles and any conversion.
    [[nodiscard]] ImageKey key() const { return key_; }
    [[nodiscard]] const ImageData* sampledData() const { return planes_.data(); }
    [[nodiscard]] const ImageData* storageData() const { return storageData_; }
    /// The view's first level. Null if its format lacks the aspect.
    [[nodiscard]] Surface attachment(VkImageAspectFlagBits aspect) const;
    /// What a render pass must mark as written, if the view shows the blocks of a compressed image. Otherwise null.
    [[nodiscard]] const ImageData* blocks() const { return key_.showsBlocks ? planes_.data() : nullptr; }

private:
    [[nodiscard]] Surface surfaceOf(const ImagePlane& plane) const;
    [[nodiscard]] ImageData describe(const ImagePlane& plane, const ViewShape& shape) const;
    /// Gives the format of the texels that the first plane's data describes.
    VkFormat describePlanes(const ImagePlane& first, const ViewShape& shape);

    const ImageStorage& storage_;
    BlockViews& blockViews_;
    VkFormat format_;
    ImageRegion region_; ///< The view's layers of its first level.
    ImageKey key_;
    std::array<ImageData, 3> planes_;
    const ImageData* storageData_ = planes_.data(); ///< A 3D image has one plane, so its slices take the second.
};

} // namespace scoria
