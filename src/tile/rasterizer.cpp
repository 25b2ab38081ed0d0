#include "src/tile/rasterizer.hpp"

#include "src/binning/edge.hpp"

#include <algorithm>

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/tile/rasterizer.cpp"
#include <hwy/foreach_target.h>

#include "src/tile/fragment_queue_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {
namespace {

alignas(64) constexpr uint32_t kLaneX[kLanes] = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
alignas(64) constexpr uint32_t kLaneY[kLanes] = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};

/// Rounds to the nearest integer, ties to even. From 2^23 up, every float is one already.
HWY_INLINE Ints roundDepth(Floats scaled) {
    const Floats limit = splat(0x1p23F);
    return select(bitsOf(limit) > bitsOf(scaled), bitsOf(scaled + limit) - bitsOf(limit), truncate(scaled));
}

/// The same as jit::orderedDepth().
HWY_INLINE Ints orderedDepth(Ints bits) {
    return select(splat(0) > bits, splat(INT32_MIN) - bits, bits);
}

/// An edge function at a sample of a block's first pixel, in units that move by whole numbers from pixel to pixel.
/// Far from the edge it is clamped, which keeps its sign across the tile and its value in 32 bits.
HWY_INLINE int32_t edgeValue(const Edge& edge, int32_t x, int32_t y) {
    return static_cast<int32_t>(std::clamp<int64_t>(edge.at(x, y) >> kSubpixelBits, -(1 << 30), 1 << 30));
}

template <typename Way, bool multisampled>
class Rasterizer {
public:
    HWY_INLINE Rasterizer(RasterTile& tile, FragmentQueue& queue, uint32_t queueNumber)
        : tile_(tile), queue_(queue), state_(*queue.state), test_(state_.depthTest), depth_(tile.depth),
          visibility_(tile.visibility), samples_(multisampled ? state_.samples : 1),
          queueBits_(queueNumber << FragmentList::kTriangleBits) {
        for (uint32_t sample = 0; multisampled && sample < samples_; ++sample) {
            sampleOffsets_[sample] = state_.uniforms.samplePattern.offset(sample);
        }
    }

    HWY_INLINE const BinEntry* run(const BinEntry* entry, uint32_t stateNumber) {
        const TriangleRecord* records = tile_.records;
        for (; entry->isTriangle(); ++entry) {
            const TriangleRecord& triangle = records[entry->triangle];
            if ((triangle.flags & TriangleRecord::kStateMask) != stateNumber) {
                break;
            }
            prefetchRecord(records, entry[BinEntry::kLookAhead]);
            BinEntry inRows = *entry;
            inRows.top = std::max(inRows.top, tile_.firstRow);
            inRows.bottom = std::min(inRows.bottom, tile_.lastRow);
            if (HWY_UNLIKELY(inRows.top > inRows.bottom)) {
                continue;
            }
            if (triangle.smallEdges != 0 && !tile_.isPlain) {
                draw<true>(triangle, inRows);
            } else {
                draw<false>(triangle, inRows);
            }
        }
        tile_.samplesPassed += samplesPassed_;
        return entry;
    }

private:
    /// What differs between the samples of a pixel. Edges are relative to the first sample's.
    struct Sample {
        int32_t edges[3];
        float x;
        float y;
    };

    /// A triangle's values over one block.
    struct Block {
        uint32_t firstPixel;
        Ints edges[3];
        Ints outside; ///< Negative beyond the entry's bounds.
        Floats x;     ///< The pixels' corners, from the triangle's first corner.
        Floats y;
    };

    struct DepthPlane {
        Floats z0;
        Floats dzdx;
        Floats dzdy;
        Floats low;
        Floats high;
    };

    [[nodiscard]] HWY_INLINE SampleOffset offsetOf(const TriangleRecord& triangle, uint32_t sample) const {
        const bool atCenter = !multisampled || (triangle.flags & TriangleRecord::kSamplesAtCenter) != 0;
        return atCenter ? kPixelCenter : sampleOffsets_[sample];
    }

    /// The edge functions over the block whose corner is at (x, y), in units of a subpixel step.
    HWY_INLINE void startSmall(const TriangleRecord& triangle, int32_t x, int32_t y, Ints (&values)[3]) {
        const SampleOffset first = offsetOf(triangle, 0);
        const Ints fromX = splat(x + first.x - triangle.x0) + load(kLaneX) * splat(kSubpixels);
        const Ints fromY = splat(y + first.y - triangle.y0) + load(kLaneY) * splat(kSubpixels);
        const Ints firstEdge = splat(triangle.dx1) * fromY - splat(triangle.dy1) * fromX;
        const Ints lastEdge = splat(triangle.dy2) * fromX - splat(triangle.dx2) * fromY;
        const uint32_t bits = triangle.smallEdges;
        values[0] = firstEdge - splat(bits & 1);
        values[1] = splat((bits >> 3) - (bits >> 1 & 1)) - firstEdge - lastEdge;
        values[2] = lastEdge - splat(bits >> 2 & 1);
        const std::array<Edge, 3> edges = edgesOf(triangle);
        for (uint32_t sample = 0; multisampled && sample < samples_; ++sample) {
            const SampleOffset offset = offsetOf(triangle, sample);
#pragma GCC unroll 3
            for (uint32_t i = 0; i < 3; ++i) {
                sampleValues_[sample].edges[i] =
                    edges[i].dx * (offset.y - first.y) - edges[i].dy * (offset.x - first.x);
            }
        }
    }

    /// The same for a triangle of any size, in units of a pixel step.
    HWY_INLINE void startLarge(const TriangleRecord& triangle, int32_t x, int32_t y, Ints (&values)[3]) {
        const std::array<Edge, 3> edges = edgesOf(triangle);
        const SampleOffset first = offsetOf(triangle, 0);
#pragma GCC unroll 3
        for (uint32_t i = 0; i < 3; ++i) {
            const int32_t value = edgeValue(edges[i], x + first.x, y + first.y);
            values[i] = splat(value) + load(kLaneY) * splat(edges[i].dx) - load(kLaneX) * splat(edges[i].dy);
            for (uint32_t sample = 0; multisampled && sample < samples_; ++sample) {
                const SampleOffset offset = offsetOf(triangle, sample);
                sampleValues_[sample].edges[i] = edgeValue(edges[i], x + offset.x, y + offset.y) - value;
            }
        }
    }

    template <bool isSmall>
    HWY_INLINE void draw(const TriangleRecord& triangle, BinEntry entry) {
        constexpr int32_t kStepsPerBlock = isSmall ? 4 * kSubpixels : 4;
        const int32_t firstX = entry.left & ~3;
        const int32_t firstY = entry.top & ~3;
        const int32_t originX = (tile_.left + firstX) * kSubpixels;
        const int32_t originY = (tile_.top + firstY) * kSubpixels;
        const std::array<Edge, 3> edges = edgesOf(triangle);
        const Ints laneX = load(kLaneX);
        const Ints laneY = load(kLaneY);

        Ints rowEdges[3];
        if constexpr (isSmall) {
            startSmall(triangle, originX, originY, rowEdges);
        } else {
            startLarge(triangle, originX, originY, rowEdges);
        }
        for (uint32_t sample = 0; sample < samples_; ++sample) {
            sampleValues_[sample].x = static_cast<float>(offsetOf(triangle, sample).x);
            sampleValues_[sample].y = static_cast<float>(offsetOf(triangle, sample).y);
        }
        const DepthRange range =
            state_.uniforms
                .depthRanges[triangle.flags >> TriangleRecord::kViewportShift & TriangleRecord::kViewportMask];
        const DepthPlane plane{splat(triangle.z0), splat(triangle.dzdx), splat(triangle.dzdy), splat(range.low),
                               splat(range.high)};
        const Floats leftX = toFloats(splat(originX - triangle.x0) + laneX * splat(kSubpixels));
        const Floats blockStep = splat(4.0F * kSubpixels);
        const auto blockColumns = static_cast<uint16_t>((2U << entry.right / 4) - (1U << entry.left / 4));
        earlierEnd_ = queue_.list.count;

        Block block;
        block.y = toFloats(splat(originY - triangle.y0) + laneY * splat(kSubpixels));
        for (int32_t y = firstY; y <= entry.bottom; y += 4) {
            const Ints rowOutside = (laneY + splat(y - entry.top)) | (splat(entry.bottom - y) - laneY);
            block.firstPixel = pixelInTile(firstX, y);
            block.x = leftX;
#pragma GCC unroll 3
            for (uint32_t i = 0; i < 3; ++i) {
                block.edges[i] = rowEdges[i];
                rowEdges[i] = rowEdges[i] + splat(edges[i].dx * kStepsPerBlock);
            }
            for (int32_t x = firstX; x <= entry.right; x += 4) {
                block.outside = rowOutside | (laneX + splat(x - entry.left)) | (splat(entry.right - x) - laneX);
                drawBlock<isSmall>(block, plane, entry.triangle);
#pragma GCC unroll 3
                for (uint32_t i = 0; i < 3; ++i) {
                    block.edges[i] = block.edges[i] - splat(edges[i].dy * kStepsPerBlock);
                }
                block.x = block.x + blockStep;
                block.firstPixel += kLanes;
            }
            block.y = block.y + blockStep;
            if constexpr (std::is_same_v<Way, way::Deferred>) {
                tile_.visibleBlocks[y / 4] |= blockColumns;
            }
        }
    }

    template <bool isSmall>
    HWY_INLINE void drawBlock(const Block& block, const DepthPlane& plane, uint32_t triangle) {
        const Ints uncovered = load(kLaneNumbers) + splat(block.firstPixel);
        Ints pixels = uncovered;
        for (uint32_t sample = 0; sample < samples_; ++sample) {
            if (multisampled && (state_.sampleMask >> sample & 1) == 0) {
                continue;
            }
            Ints signs = block.outside;
#pragma GCC unroll 3
            for (uint32_t i = 0; i < 3; ++i) {
                signs =
                    signs | (multisampled ? block.edges[i] + splat(sampleValues_[sample].edges[i]) : block.edges[i]);
            }
            const uint32_t word = sample * kPlaneWords + block.firstPixel;
            Mask passes = signs > splat(-1);
            // Only in a large triangle do empty blocks come in runs that the CPU can predict.
            if (!isSmall && laneBits(passes) == 0) {
                continue;
            }
            if (test_.kind == RasterDepthTest::Kind::ByDifference) {
                passes = testDepth(depthAt(block, plane, sampleValues_[sample]), depth_ + word, passes);
            } else if (HWY_UNLIKELY(test_.kind == RasterDepthTest::Kind::Unrestricted)) {
                passes = testUnrestrictedDepth(depthAt(block, plane, sampleValues_[sample]), depth_ + word, passes);
            }
            samplesPassed_ += hwy::PopCount(laneBits(passes));
            if constexpr (std::is_same_v<Way, way::Deferred>) {
                store(visibility_ + word, select(passes, splat(triangle | queueBits_), load(visibility_ + word)));
            } else if constexpr (std::is_same_v<Way, way::Ordered>) {
                pixels = select(passes, pixels | splat(kFirstSampleCovered << sample), pixels);
            }
        }
        if constexpr (std::is_same_v<Way, way::Ordered>) {
            if (const uint32_t coveredLanes = laneBits(pixels > uncovered)) {
                separateOverlap(queue_.list, earlierEnd_, block.firstPixel, pixels);
                enqueue(tile_, queue_, splat(triangle), pixels, coveredLanes);
                earlierEnd_ = std::min(earlierEnd_, queue_.list.count);
            }
        }
    }

    static HWY_INLINE Floats depthAt(const Block& block, const DepthPlane& plane, const Sample& sample) {
        // The same operations in the same order as FragmentBatch::depthAt().
        const Floats z = plane.z0 + plane.dzdy * (block.y + splat(sample.y)) + plane.dzdx * (block.x + splat(sample.x));
        return clamp(z, plane.low, plane.high);
    }

    HWY_INLINE Mask testDepth(Floats depth, uint32_t* words, Mask covered) const {
        const Ints incoming = test_.scale > 0 ? roundDepth(depth * splat(test_.scale)) : bitsOf(depth);
        return writeDepth(words, incoming,
                          without(covered, incoming - load(words) + splat(test_.offset) > splat(test_.limit)));
    }

    HWY_INLINE Mask testUnrestrictedDepth(Floats depth, uint32_t* words, Mask covered) const {
        const Ints incoming = orderedDepth(bitsOf(depth));
        const Ints stored = orderedDepth(load(words));
        // The bits of a VkCompareOp say whether less, equal and greater pass.
        const Ints outcome =
            select(stored > incoming, splat(VK_COMPARE_OP_LESS),
                   select(incoming > stored, splat(VK_COMPARE_OP_GREATER), splat(VK_COMPARE_OP_EQUAL)));
        return writeDepth(words, bitsOf(depth), without(covered, equal(outcome & splat(test_.compareOp), splat(0))));
    }

    HWY_INLINE Mask writeDepth(uint32_t* words, Ints incoming, Mask passes) const {
        if (test_.writes) {
            store(words, select(passes, incoming, load(words)));
        }
        return passes;
    }

    RasterTile& tile_;
    FragmentQueue& queue_;
    const FragmentState& state_;
    const RasterDepthTest test_;
    uint32_t* const depth_;
    uint32_t* const visibility_;
    const uint32_t samples_;
    const uint32_t queueBits_;
    uint32_t earlierEnd_ = 0;
    uint64_t samplesPassed_ = 0;
    SampleOffset sampleOffsets_[multisampled ? kMaxSamples : 1] = {};
    Sample sampleValues_[multisampled ? kMaxSamples : 1];
};

template <typename Way, bool multisampled>
HWY_NOINLINE const BinEntry* rasterizeAs(RasterTile& tile, const BinEntry* entry, uint32_t stateNumber,
                                         FragmentQueue& queue, uint32_t queueNumber) {
    return Rasterizer<Way, multisampled>(tile, queue, queueNumber).run(entry, stateNumber);
}

const BinEntry* rasterize(RasterTile& tile, const BinEntry* entry, uint32_t stateNumber, FragmentQueue& queue,
                          uint32_t queueNumber) {
    // In the order of FragmentWay.
    static constexpr decltype(RasterKernels::rasterize) kByWay[][2] = {
        {rasterizeAs<way::DepthOnly, false>, rasterizeAs<way::DepthOnly, true>},
        {rasterizeAs<way::Deferred, false>, rasterizeAs<way::Deferred, true>},
        {rasterizeAs<way::Ordered, false>, rasterizeAs<way::Ordered, true>}};
    const FragmentState& state = *queue.state;
    return kByWay[state.way.index()][state.samples > 1 ? 1 : 0](tile, entry, stateNumber, queue, queueNumber);
}

constexpr RasterKernels kKernels{rasterize, queueVisible, drain};

} // namespace
} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scoria {

const RasterKernels& rasterKernels(Target target) {
    return *forVectorWidth(target, &HWY_STATIC_DISPATCH(kKernels), &N_AVX2::kKernels, &N_AVX3::kKernels);
}

} // namespace scoria
#endif
