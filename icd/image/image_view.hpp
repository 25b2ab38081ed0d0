// VkImageView: the surfaces that a render pass writes, and the descriptor that shaders read.
#pragma once

#include "icd/image/image.hpp"
#include "src/image/view_layout.hpp"

namespace scoria {

class ImageView : public Object<ImageView, VkImageView> {
public:
    ImageView(const VkImageViewCreateInfo& info, BlockViews& blockViews);

    [[nodiscard]] const ViewLayout& layout() const { return layout_; }
    [[nodiscard]] ImageDescriptor descriptor() const { return {key_.bits(), layout_.sampledData()}; }
    /// The same for a storage image, which alone sees the slices that a sliced view names.
    [[nodiscard]] ImageDescriptor storageDescriptor() const { return {key_.bits(), layout_.storageData()}; }

private:
    ViewLayout layout_;
    ImageKey key_;
};

} // namespace scoria
