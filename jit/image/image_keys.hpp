// The two halves of an ImageDescriptor. A key holds the state that shapes code; the data holds what code reads when
// it runs. A key of zero is a null descriptor, whose data is never read.
#pragma once

#include "base/format/format.hpp"
#include "scoria/address.hpp"
#include "scoria/descriptors.hpp"

#include <bit>

namespace scoria {

/// What sampling needs of one level, in one load. It is no use for an image that ImageKey calls large.
struct LevelData {
    uint32_t width = 1;
    uint32_t height = 1;
    uint32_t rowPitchBytes = 0;
    uint32_t offsetBytes = 0;
};

/// How a view finds that the texels which it wants of a compressed image are still to be decoded. They lie in 32 bands.
struct PendingBands {
    const uint32_t* bits = nullptr; ///< Set for each band that waits.
    uint32_t viewOffsetBytes = 0;   ///< From the start of the first band.
    uint32_t bandShift = 0;         ///< A band's bytes, as a power of two.
    /// Takes `owner` and a band, and clears that band's bit.
    void (*decode)(uint64_t, uint64_t, uint64_t) = nullptr;
    const void* owner = nullptr;
};

/// A view of one plane. The rows of a level are its width in texels plus `rowPaddingBytes` apart, and the slices or
/// samples of a level follow one another. A view with a Y'CbCr conversion has one of these for each plane, in a row.
struct ImageData {
    std::byte* address = nullptr; ///< Of the view's first level and layer.
    uint64_t layerPitchBytes = 0;
    uint32_t extent[3] = {1, 1, 1};
    uint32_t layers = 1;
    uint32_t levels = 1;
    uint32_t samples = 1;
    uint32_t rowPaddingBytes = 0;
    float minLod = 0; ///< Counted from the view's first level.
    /// Entries past the last level repeat it.
    uint64_t levelOffsetBytes[kMaxMipLevels + 1] = {};
    LevelData levelData[kMaxMipLevels + 1]; ///< The same, for a view that has mipmaps.
    uint32_t* writtenMark = nullptr;        ///< Each write is followed by a one here, if the key has `showsBlocks`.
    PendingBands pending;                   ///< If the key has `decodesOnDemand`.
    AddressRange reach;                     ///< Holds all that an access through the view can read or change.
};

inline constexpr uint32_t kResidencyPlane = 2;

/// Filters read a texel together with the next, so this many bytes after an image's last texel must be readable.
inline constexpr size_t kImageSlackBytes = 16;

/// Where a component of the result comes from.
enum class Swizzle : uint8_t { R, G, B, A, Zero, One };

struct ImageKey {
    uint64_t formatIndex : 8 = 0;
    uint64_t swizzles : 12 = 03210; ///< One octal digit for each component, R lowest.
    uint64_t isBuffer : 1 = 0;
    uint64_t isCube : 1 = 0;
    uint64_t hasMipmaps : 1 = 0;
    uint64_t hasMinLod : 1 = 0;
    uint64_t isLarge : 1 = 0;     ///< Offsets may not fit in 31 bits.
    uint64_t showsBlocks : 1 = 0; ///< Its texels are the blocks of a compressed image.
    uint64_t hasConversion : 1 = 0;
    uint64_t ycbcrModel : 3 = 0;
    uint64_t isNarrowRange : 1 = 0;
    uint64_t isCositedX : 1 = 0;
    uint64_t isCositedY : 1 = 0;
    uint64_t decodesOnDemand : 1 = 0;
    uint64_t tellsResidency : 1 = 0; ///< Plane kResidencyPlane has a byte for each texel, all ones if it is resident.
    uint64_t unused : 29 = 0;

    [[nodiscard]] const FormatInfo& format() const { return allFormats()[formatIndex]; }
    [[nodiscard]] Swizzle swizzle(uint32_t component) const {
        return static_cast<Swizzle>(swizzles >> 3 * component & 7);
    }
    [[nodiscard]] uint64_t bits() const { return std::bit_cast<uint64_t>(*this); }
};

inline constexpr float kMaxSamplerLodBias = 16;
inline constexpr float kMaxSamplerAnisotropy = 16;

struct SamplerData {
    float lodBias = 0;
    float minLod = 0;
    float maxLod = 0;
    float maxAnisotropy = 1;
    VkClearColorValue borderColor = {};
};

/// The enumerations are Vulkan's.
struct SamplerKey {
    uint64_t isPresent : 1 = 1;
    uint64_t magnifiesLinearly : 1 = 0;
    uint64_t minifiesLinearly : 1 = 0;
    uint64_t blendsLevels : 1 = 0;
    uint64_t staysOnFirstLevel : 1 = 0; ///< Its maxLod reaches no other.
    uint64_t isAnisotropic : 1 = 0;
    uint64_t isUnnormalized : 1 = 0;
    uint64_t hasCubeSeams : 1 = 0;
    uint64_t addressModes : 9 = 0; ///< One octal digit for each axis, U lowest.
    uint64_t compareOp : 3 = 0;
    uint64_t reductionMode : 2 = 0;
    uint64_t hasFixedWeights : 1 = 0; ///< Whether a linear filter is that of arithmetic revision 2.
    uint64_t unused : 41 = 0;

    [[nodiscard]] VkSamplerAddressMode addressMode(uint32_t axis) const {
        return static_cast<VkSamplerAddressMode>(addressModes >> 3 * axis & 7);
    }
    [[nodiscard]] uint64_t bits() const { return std::bit_cast<uint64_t>(*this); }
};

} // namespace scoria
