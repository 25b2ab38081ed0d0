// What the geometry front end and its routines pass to each other. Arrays that a routine reads or writes a lane at a
// time have room for whole batches.
#pragma once

#include "scoria/descriptors.hpp"

namespace scoria {

namespace jit {
class ImageRoutines;
} // namespace jit

inline constexpr int32_t kSubpixels = 1 << kSubpixelBits;

/// The guard band, in subpixels. It is as wide as keeps an edge function within 32 bits across a tile.
inline constexpr int32_t kGuardBandLow = -8192 * kSubpixels;
inline constexpr int32_t kGuardBandHigh = 24576 * kSubpixels;

/// What every routine with a shader in it gets as its first argument.
struct ShaderUniforms {
    const DescriptorSets* descriptorSets = nullptr;
    const std::byte* pushConstants = nullptr;
    jit::ImageRoutines* imageRoutines = nullptr;
    /// Takes the address of a RayQuery pointer for each lane, a bit for each lane to use, and a RayQuery::Action.
    void (*traverse)(uint64_t, uint64_t, uint64_t) = nullptr;
};

struct IndexWork {
    const std::byte* source = nullptr;
    uint32_t* indices = nullptr;
    uint32_t count = 0;
    uint32_t readableCount = 0; ///< Indices past this read as zero.
    uint32_t restartIndex = 0;
    // Running results for each lane. Restarts count toward neither bound.
    alignas(64) uint32_t lowest[kLanes];
    uint32_t highest[kLanes];
    uint32_t restarts[kLanes];
};

/// From normalised device coordinates to subpixels and depth.
struct ViewportTransform {
    float scale[3] = {};
    float offset[3] = {};
};

/// Where a vertex lies against the clip volume. A primitive whose vertices share an Outside bit cannot be seen.
enum Outcode : uint32_t {
    kOutsideLeft = 1,
    kOutsideRight = 2,
    kOutsideTop = 4,
    kOutsideBottom = 8,
    kOutsideNear = 16,
    kOutsideFar = 32,
    kNeedsClipping = 64,
    kOutsideAny = 63,
};

/// A vertex on the screen. Its varyings lie in a vertex record in bin memory, whose offset is a multiple of 16.
struct ScreenVertex {
    static constexpr uint32_t kRecordShift = 3;
    static constexpr uint32_t kOutcodeMask = 127;

    int32_t x = 0;
    int32_t y = 0;
    float z = 0;
    uint32_t recordAndOutcodes = 0;

    [[nodiscard]] uint32_t record() const { return (recordAndOutcodes & ~kOutcodeMask) >> kRecordShift; }
};

/// What only clipping and the expansion of points and lines need of a vertex. Few are ever read, so a routine stores
/// them untransposed: for each batch, the first word of every lane, then the second, and so on.
struct ClipOutputs {
    float position[4];
    // The rest is there only if the shader writes one of them.
    float pointSize;
    uint32_t layer;
    uint32_t viewportIndex;
    uint32_t primitiveId;
    float distances[kMaxClipAndCullDistances]; ///< Clip distances, then cull distances.
};

/// Where the last stage before rasterization puts its vertices.
struct VertexOutputWork {
    ScreenVertex* screen = nullptr;
    std::byte* clipOutputs = nullptr;
    std::byte* records = nullptr;
    uint32_t recordsOffset = 0; ///< Of `records` in bin memory.
    ViewportTransform viewport;
    uint32_t* sharedOutcodes = nullptr; ///< For each lane, the outcodes that all its vertices so far have had.
};

struct AttributeSource {
    const std::byte* address = nullptr; ///< Of the attribute in element 0, or of zeros if there is none.
    uint32_t strideBytes = 0;
    uint32_t lastElement = 0; ///< The last one that lies wholly inside the bound range.
    uint32_t divisor = 0;
};

/// Some of the bytes that each batch reads from a binding, in rising order. They are prefetched, as the transposing
/// loads are too many for the CPU to run far ahead of them.
struct VertexStream {
    static constexpr uint32_t kBytes = 256;

    uint64_t address = 0; ///< Some way past element 0.
    uint32_t strideBytes = 0;
    uint32_t reserved = 0;
};

/// A number for each lane of whole batches: first + min(offsets[i], lastOffset). So one constant array serves every
/// range of numbers, and every repeat of one.
struct LaneNumbers {
    const uint32_t* offsets = nullptr;
    uint32_t first = 0;
    uint32_t lastOffset = UINT32_MAX;
};

struct VertexWork {
    LaneNumbers vertexIndices;
    LaneNumbers instances; ///< Counted from firstInstance.
    uint32_t count = 0;
    /// The leading batches whose vertex indices count up from `vertexIndices.first` and lie inside the range of every
    /// per-vertex attribute, less than 2 GiB from the first. Their lanes need no address and no check of their own.
    uint32_t runBatches = 0;
    uint32_t baseVertex = 0;
    uint32_t firstInstance = 0;
    uint32_t drawIndex = 0;
    uint32_t viewIndex = 0;
    VertexOutputWork output;
    AttributeSource attributes[kMaxVertexAttributes]; ///< By location.
    VertexStream streams[kMaxVertexBindings];
    uint32_t streamCount = 0;
};

/// Three numbers of screen vertices, with the provoking vertex first.
struct Triangle {
    uint32_t corners[3];
    uint32_t primitiveId;
};

/// A triangle that is ready to rasterize, in one cache line of bin memory. Its corners run so that
/// dx1 * dy2 - dx2 * dy1 is positive, and all lengths are in subpixels.
struct alignas(64) TriangleRecord {
    static constexpr uint32_t kStateMask = (1U << 24) - 1; ///< The number of its fragment state in the pass.
    static constexpr uint32_t kViewportShift = 24;
    static constexpr uint32_t kViewportMask = kMaxViewports - 1;
    static constexpr uint32_t kFrontFacing = 1U << 28;
    static constexpr uint32_t kSamplesAtCenter = 1U << 29;
    /// It has a fourth corner, opposite the first. That is what a point or a line is, from arithmetic revision 2 on.
    static constexpr uint32_t kParallelogram = 1U << 30;
    static constexpr uint32_t kIsScissored = 1U << 31; ///< It may have samples outside its bounds.
    /// With differences below this, edge functions near the triangle fit 32 bits without being scaled down.
    static constexpr int32_t kSmallExtent = 1 << 13;

    int32_t x0;
    int32_t y0;
    int32_t dx1;
    int32_t dy1;
    int32_t dx2;
    int32_t dy2;
    float inverseArea;
    uint32_t flags;
    uint32_t vertices[3]; ///< Offsets of vertex records.
    uint32_t primitiveId;
    float z0;
    float dzdx;
    float dzdy;
    /// For a small triangle, the exact area over three bits that say which edges are neither top nor left. Else zero.
    uint32_t smallEdges;
};

/// Pixels, both ends included.
struct PixelBounds {
    int32_t left = 0;
    int32_t top = 0;
    int32_t right = -1;
    int32_t bottom = -1;

    [[nodiscard]] bool isEmpty() const { return left > right || top > bottom; }
};

/// PixelBounds inside the framebuffer.
struct PackedBounds {
    uint16_t left;
    uint16_t top;
    uint16_t right;
    uint16_t bottom;
};

/// The first argument of the cull and set-up routines.
struct SetupUniforms {
    PixelBounds scissor;
    int32_t lowestSampleOffset = 0; ///< Subpixels from a pixel's corner, in x and y alike.
    int32_t highestSampleOffset = 0;
    /// TriangleRecord::flags for each sign of the area, or kCulled.
    uint32_t flagsIfPositive = 0;
    uint32_t flagsIfNegative = 0;
    float biasConstant = 0;
    float biasSlope = 0;
    float biasClamp = 0;
    float biasUnit = 0; ///< The smallest step of a fixed-point depth buffer. Zero for a floating-point one.
    /// The depth slope of the polygon that the triangles outline, or negative to use their own.
    float polygonSlope = -1;
    float lineWidth = 1; ///< In pixels.

    static constexpr uint32_t kCulled = UINT32_MAX;
};

enum class Verdict : uint8_t { Drop, Keep, Clip };

struct CullWork {
    const ScreenVertex* screen = nullptr;
    const uint32_t* corners = nullptr; ///< One, two or three for each primitive.
    Verdict* verdicts = nullptr;
};

struct SetupWork {
    const ScreenVertex* screen = nullptr;
    const std::byte* clipOutputs = nullptr;
    const Triangle* triangles = nullptr; ///< Or points or lines, which use only the first corners.
    TriangleRecord* records = nullptr;
    PackedBounds* bounds = nullptr; ///< Left is above right for a triangle that cannot be seen.
};

} // namespace scoria
