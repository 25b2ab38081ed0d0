// Which samples of a block a triangle or a parallelogram covers, and which blocks it reaches. Both shapes have only two
// edge functions that are independent, so a block evaluates those, and each sample compares them with limits of its
// own. Highway includes this once for each instruction set, so the guard toggles.
#if defined(SCORIA_COVERAGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCORIA_COVERAGE_INL
#undef SCORIA_COVERAGE_INL
#else
#define SCORIA_COVERAGE_INL
#endif

#include "src/binning/bins.hpp"
#include "src/binning/edge.hpp"
#include "src/tile/blocks_inl.hpp"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

/// Blocks in no more than one row's worth of room past their count.
struct BlockList {
    uint8_t blocks[kTileBlocks + kBlocksAcross];
    uint32_t count = 0;

    /// Takes no branch on the length, which may be zero.
    HWY_INLINE void addRun(uint32_t first, uint32_t length) {
        using Row = uint8_t __attribute__((vector_size(kBlocksAcross)));
        const Row run = Row{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + static_cast<uint8_t>(first);
        std::memcpy(blocks + count, &run, sizeof(run));
        count += length;
    }
};

/// For each row of blocks, a range of columns. It is empty, not negative, where it has none.
struct ColumnRanges {
    alignas(64) uint32_t first[kLanes];
    uint32_t end[kLanes];
};

template <bool isSmall, bool multisampled>
class Coverage {
public:
    /// `offsets` has an entry for each sample. The tile's corner is in subpixels.
    HWY_INLINE Coverage(const TriangleRecord& triangle, int32_t left, int32_t top, const SampleOffset* offsets,
                        uint32_t samples)
        : edges_(edgesOf(triangle)), triangleMask_(isParallelogram(triangle) ? 0 : -1),
          samples_(multisampled ? samples : 1) {
        for (uint32_t sample = 0; sample < samples_; ++sample) {
            const int32_t x = left + offsets[sample].x;
            const int32_t y = top + offsets[sample].y;
            values_[sample] = isSmall ? smallValues(triangle, x - triangle.x0, y - triangle.y0) : largeValues(x, y);
        }
#pragma GCC unroll 2
        for (uint32_t i = 0; i < 2; ++i) {
            const Edge& edge = edges_[i];
            lanes_[i] = isSmall ? splat((-edge.dy & 0xffff) | edge.dx << 16)
                                : load(kLaneY) * splat(edge.dx) - load(kLaneX) * splat(edge.dy);
        }
    }

    /// How much the first two edge functions grow from the tile's corner to each pixel of a block.
    struct Growth {
        Ints along[2];
        Ints against; ///< How much the third shrinks.
    };

    [[nodiscard]] HWY_INLINE Growth growthTo(uint32_t block) const {
        Growth growth;
#pragma GCC unroll 2
        for (uint32_t i = 0; i < 2; ++i) {
            growth.along[i] = isSmall ? dotPairs(placesOf(block), lanes_[i])
                                      : lanes_[i] + splat(edges_[i].dx * topOf(block) - edges_[i].dy * leftOf(block));
        }
        growth.against = growth.along[0] + (growth.along[1] & splat(triangleMask_));
        return growth;
    }

    [[nodiscard]] HWY_INLINE Mask covered(const Growth& growth, uint32_t sample) const {
        const Values& values = values_[sample];
        const Mask inCorner = (growth.along[0] > splat(~values[0])) & (growth.along[1] > splat(~values[1]));
        return without(without(inCorner, growth.against > splat(values[2])), growth.along[1] > splat(values[3]));
    }

    /// Narrows `columns`, both ends included, to those that may have a covered sample, or with `wholly` to those that
    /// surely have no other. The lanes are the rows of blocks.
    [[nodiscard]] HWY_INLINE ColumnRanges columnsOf(int32_t firstColumn, int32_t lastColumn, bool wholly) const {
        constexpr float kNoLimit = 0x1p40F;
        constexpr float kFar = 2 * kBlocksAcross;
        Floats minusFirst = splat(static_cast<float>(-firstColumn) + 0.5F);
        Floats last = splat(static_cast<float>(lastColumn) + 0.5F);
        for (uint32_t i = 0; i < (triangleMask_ != 0 ? 3 : 4); ++i) {
            const Edge& edge = edges_[i];
            const Ints atFirstColumn = load(kLaneNumbers) * splat(4 * edge.dx) + splat(extremeInBlock(i, !wholly));
            // The columns by which the edge is away. For a level edge, the sign is all that counts.
            const float inverseStep = 1 / std::max(static_cast<float>(4 * std::abs(edge.dy)), 1 / (4 * kFar));
            const Floats away = (toFloats(atFirstColumn) + splat(0.5F)) * splat(inverseStep);
            minusFirst = min(minusFirst, away + splat(edge.dy < 0 ? 0 : kNoLimit));
            last = min(last, away + splat(edge.dy < 0 ? kNoLimit : 0));
        }
        // The margin is far more than any rounding above, and errs on the safe side.
        const Floats shift = splat(kFar + (wholly ? -0x1p-8F : 0x1p-8F));
        const Ints far = splat(static_cast<int32_t>(kFar));
        const Ints first = far - truncate(clamp(minusFirst, splat(1 - kFar), splat(kFar)) + shift);
        const Ints end = truncate(clamp(last, splat(1 - kFar), splat(kFar)) + shift) - far + splat(1);
        ColumnRanges ranges;
        store(ranges.first, first);
        store(ranges.end, max(end, first));
        return ranges;
    }

private:
    static constexpr uint32_t kEdgeCount = 4;
    /// Each edge function at a sample of the tile's first pixel, in units that move by whole numbers from pixel to
    /// pixel.
    /// A triangle's fourth excludes nothing.
    using Values = std::array<int32_t, kEdgeCount>;

    /// Far from its edge a value is clamped, which keeps its sign across the tile and its sums in 32 bits.
    [[nodiscard]] HWY_INLINE Values largeValues(int32_t x, int32_t y) const {
        Values values;
#pragma GCC unroll 4
        for (uint32_t i = 0; i < kEdgeCount; ++i) {
            values[i] =
                static_cast<int32_t>(std::clamp<int64_t>(edges_[i].at(x, y) >> kSubpixelBits, -(1 << 30), 1 << 30));
        }
        values[3] = triangleMask_ != 0 ? INT32_MAX : values[3];
        return values;
    }

    /// The same in 32 bits, for a point that is counted from the first corner.
    [[nodiscard]] HWY_INLINE Values smallValues(const TriangleRecord& triangle, int32_t x, int32_t y) const {
        const auto bits = static_cast<int32_t>(triangle.smallEdges);
        const int32_t area = bits >> 3;
        const int32_t first = triangle.dx1 * y - triangle.dy1 * x;
        const int32_t last = triangle.dy2 * x - triangle.dx2 * y;
        Values values = {first - (bits & 1), last - (bits >> 2 & 1)};
        values[2] = triangleMask_ != 0 ? area - first - last - (bits >> 1 & 1) : area - 1 - values[0];
        values[3] = triangleMask_ != 0 ? INT32_MAX : area - 1 - values[1];
#pragma GCC unroll 4
        for (int32_t& value : values) {
            value >>= kSubpixelBits;
        }
        return values;
    }

    /// The highest or the lowest value of an edge function over the samples of the tile's first block.
    [[nodiscard]] HWY_INLINE int32_t extremeInBlock(uint32_t edge, bool isHighest) const {
        int32_t value = values_[0][edge];
        for (uint32_t sample = 1; sample < samples_; ++sample) {
            value = isHighest ? std::max(value, values_[sample][edge]) : std::min(value, values_[sample][edge]);
        }
        const int32_t down = 3 * edges_[edge].dx;
        const int32_t across = -3 * edges_[edge].dy;
        return value + (isHighest ? std::max(down, 0) + std::max(across, 0) : std::min(down, 0) + std::min(across, 0));
    }

    std::array<Edge, kEdgeCount> edges_;
    int32_t triangleMask_; ///< All ones, or zero for a parallelogram.
    uint32_t samples_;
    Values values_[multisampled ? kMaxSamples : 1];
    /// What takes a place to its growth: for a small shape by a dot product, and otherwise by being added to it.
    Ints lanes_[2];
};

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
