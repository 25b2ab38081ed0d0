// What the tile back end and its routines pass to each other.
#pragma once

#include "scoria/geometry_abi.hpp"
#include "scoria/sample_pattern.hpp"

namespace scoria {

inline constexpr uint32_t kTileSize = 64;
inline constexpr uint32_t kTilePixels = kTileSize * kTileSize;

/// A tile is planes of one word a pixel: for each sample, as many as a texel has words. The padding keeps the same
/// pixel of each plane out of one cache set.
inline constexpr uint32_t kPlaneWords = kTilePixels + 48;
inline constexpr uint32_t kPlaneBytes = kPlaneWords * 4;

constexpr uint32_t wordsPerTexel(uint32_t texelBytes) {
    return (texelBytes + 3) / 4;
}

/// A plane holds rows of 4×4 blocks, a block holds four quads, and a quad holds four pixels.
constexpr uint32_t pixelInTile(uint32_t x, uint32_t y) {
    return (y >> 2) << 8 | (x >> 2) << 4 | (y & 2) << 2 | (x & 2) << 1 | (y & 1) << 1 | (x & 1);
}

/// A pixel of a tile, and its covered samples, in one word. The pixel is there both as pixelInTile() and as x and y.
struct FragmentWord {
    static constexpr uint32_t kPixelMask = kTilePixels - 1;
    static constexpr uint32_t kCoverageShift = 12;
    static constexpr uint32_t kCoverageMask = ((1U << kMaxSamples) - 1) << kCoverageShift;
    static constexpr uint32_t kXShift = 20;
    static constexpr uint32_t kYShift = 26;

    /// With no sample covered.
    static constexpr uint32_t of(uint32_t x, uint32_t y) { return pixelInTile(x, y) | x << kXShift | y << kYShift; }
    static constexpr uint32_t xOf(uint32_t word) { return (word >> kXShift) % kTileSize; }
    static constexpr uint32_t yOf(uint32_t word) { return word >> kYShift; }
};

/// The largest stored value of a fixed-point depth format, and zero for a floating-point one. A tile holds depth as
/// it is stored. Unless its range is unrestricted it is never negative, and both kinds then compare as integers.
constexpr float depthScale(VkFormat format) {
    if (format == VK_FORMAT_D16_UNORM) {
        return 65535.0F;
    }
    return format == VK_FORMAT_X8_D24_UNORM_PACK32 ? 16777215.0F : 0.0F;
}

/// Fragments that wait for one shader, in whole quads. No sample is covered twice within a batch.
struct alignas(64) FragmentList {
    static constexpr uint32_t kBatches = 32;
    static constexpr uint32_t kRoom = (kBatches + 2) * kLanes;
    static constexpr uint32_t kTriangleBits = 24;
    // What is known of a batch.
    static constexpr uint8_t kHasOneTriangle = 1;
    static constexpr uint8_t kIsBlock = 2; ///< Its pixels follow one another in a plane.

    /// In the low kTriangleBits, the offset of a TriangleRecord over its size. Valid in uncovered lanes too.
    uint32_t triangles[kRoom];
    uint32_t pixels[kRoom]; ///< As FragmentWord has them.
    uint8_t traits[kBatches + 2];
    uint32_t count = 0;
};

/// What a lane of a coarse list has beside its FragmentWord, which is that of its top left pixel. A fragment is at most
/// a quad, and this covers that quad: bit (pixel * samples + sample).
struct CoarseWord {
    static constexpr uint32_t kMaxSamples = 4;
    static constexpr uint32_t kCoverageMask = 0xFFFF;
    static constexpr uint32_t kRateShift = 16;
    // The bits of a rate, as shaders and attachments have them.
    static constexpr uint32_t kIsTall = 1;
    static constexpr uint32_t kIsWide = 4;
};

struct DepthRange {
    float low = 0;
    float high = 1;
};

struct StencilUniforms {
    uint32_t compareMask = 0;
    uint32_t writeMask = 0;
    uint32_t reference = 0;
};

struct FragmentUniforms {
    ShaderUniforms shader;
    const DepthRange* depthRanges = nullptr; ///< What depth is clamped to, by viewport.
    float blendConstants[4] = {};
    StencilUniforms front;
    StencilUniforms back;
    DepthRange depthBounds;
    SamplePattern samplePattern;
};

/// What follows the varyings in the vertex records of a smooth line. It is in pixels, along the line and then across.
struct SmoothLineWords {
    float fromMiddle[2];
    float halfSize[2];
};

struct TilePlanes {
    uint32_t* colors[kMaxColorAttachments] = {};
    uint32_t* depth = nullptr;
    uint32_t* stencil = nullptr;
};

struct FragmentWork {
    const FragmentList* list = nullptr;
    const uint32_t* coarseWords = nullptr; ///< For each lane of the list, if its routine is coarse.
    const TriangleRecord* binMemory = nullptr;
    TilePlanes planes;
    int32_t left = 0;
    int32_t top = 0;
    uint32_t layer = 0;
    uint32_t viewIndex = 0;
    // Running counts for each lane.
    alignas(64) uint32_t samplesPassed[kLanes] = {};
    uint32_t invocations[kLanes] = {};
};

} // namespace scoria
