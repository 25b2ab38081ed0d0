// How one plane of an image lies in memory: layer after layer, each with its whole chain of levels; in a level, the
// slices or samples one after another; in those, rows of texels or compressed blocks.
#pragma once

#include "src/image/surfaces.hpp"

namespace scoria {

struct ImageShape {
    VkExtent3D extent = {};
    uint32_t levels = 1;
    uint32_t layers = 1;
    uint32_t samples = 1;
    bool is3d = false;
    bool hasTightRows = false;
    bool tellsResidency = false;
};

class ImagePlane {
public:
    ImagePlane() = default;
    ImagePlane(VkFormat format, const ImageShape& shape);

    void bind(std::byte* address) { address_ = address; }

    [[nodiscard]] const FormatInfo& format() const { return *format_; }
    [[nodiscard]] const ImageShape& shape() const { return shape_; }
    /// A multiple of 64, with the slack that sampling needs.
    [[nodiscard]] size_t sizeBytes() const;
    [[nodiscard]] VkExtent3D levelExtent(uint32_t level) const;
    /// Its offset counts from the start of the plane.
    [[nodiscard]] VkSubresourceLayout layout(uint32_t level, uint32_t layer) const;
    /// Every layer or slice of a level. Its width and height count blocks.
    [[nodiscard]] Surface surface(uint32_t level) const;
    /// Gives a view of one level, which starts at `firstLevel`, up to `count` levels.
    void describeLevels(uint32_t firstLevel, uint32_t count, ImageData& view) const;

private:
    const FormatInfo* format_ = nullptr;
    ImageShape shape_;
    std::byte* address_ = nullptr;
    uint32_t rowPaddingBytes_ = 0;
    size_t layerPitchBytes_ = 0;
    std::array<size_t, kMaxMipLevels> levelOffsetBytes_ = {};
};

/// Whether a view that spans so many bytes needs ImageKey::isLarge.
constexpr bool needsLargeOffsets(size_t sizeBytes) {
    return sizeBytes > INT32_MAX;
}

constexpr uint32_t divideRoundingUp(uint32_t count, uint32_t divisor) {
    return count / divisor + (count % divisor != 0 ? 1 : 0);
}

} // namespace scoria
