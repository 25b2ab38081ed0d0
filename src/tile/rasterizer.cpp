#include "src/tile/rasterizer.hpp"

#include <algorithm>

#if defined(__aarch64__)
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#else
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/tile/rasterizer.cpp"
#include <hwy/foreach_target.h>

#include "src/tile/coverage_inl.hpp"
#include "src/tile/fragment_queue_inl.hpp"
#include "src/tile/sample_tests_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {
namespace {

/// Up to this many, visiting every block of a triangle's bounds costs less than finding those that it reaches.
constexpr uint32_t kMaxBlocksOfSmall = 16;

/// Whether it is too narrow to fill more than a few blocks.
HWY_INLINE bool isThin(const TriangleRecord& triangle) {
    const int32_t extent =
        std::abs(triangle.dx1) | std::abs(triangle.dy1) | std::abs(triangle.dx2) | std::abs(triangle.dy2);
    return static_cast<float>(extent) * triangle.inverseArea * (12 * kSubpixels) > 1;
}

/// Lists the blocks of the bounds that a triangle reaches. With `looksForFilled`, those that it fills go apart.
template <typename Coverage>
HWY_NOINLINE void findBlocks(const Coverage& coverage, BinEntry bounds, bool looksForFilled, BlockList& edges,
                             BlockList& filled) {
    const ColumnRanges reached = coverage.columnsOf(bounds.left / 4, bounds.right / 4, false);
    if (!looksForFilled) {
        for (uint32_t row = bounds.top / 4; row <= bounds.bottom / 4; ++row) {
            edges.addRun(row * kBlocksAcross + reached.first[row], reached.end[row] - reached.first[row]);
        }
        return;
    }
    const ColumnRanges inside = coverage.columnsOf((bounds.left + 3) / 4, (bounds.right + 1) / 4 - 1, true);
    for (uint32_t row = bounds.top / 4; row <= bounds.bottom / 4; ++row) {
        const bool fills =
            (inside.first[row] != inside.end[row]) & (row * 4 >= bounds.top) & (row * 4 + 3 <= bounds.bottom);
        const uint32_t first = fills ? inside.first[row] : reached.end[row];
        const uint32_t end = fills ? inside.end[row] : reached.end[row];
        edges.addRun(row * kBlocksAcross + reached.first[row], first - reached.first[row]);
        filled.addRun(row * kBlocksAcross + first, end - first);
        edges.addRun(row * kBlocksAcross + end, reached.end[row] - end);
    }
}

/// One triangle's way into one tile.
template <typename Way, bool multisampled>
class Painter {
public:
    /// With `isCut`, the triangle may have samples outside the entry's bounds.
    HWY_INLINE Painter(RasterTile& tile, FragmentQueue& queue, const BinEntry& entry, uint32_t queueBits, bool isCut,
                       const SampleOffset* offsets)
        : tile_(tile), queue_(queue), state_(*queue.state), triangle_(tile.records[entry.triangle]), entry_(entry),
          tests_(tile, state_, triangle_), offsets_(offsets), samples_(multisampled ? state_.samples : 1),
          mark_(entry.triangle | queueBits), earlierEnd_(queue.list.count), isCut_(isCut) {}

    /// Visits every block of the bounds, in one loop.
    HWY_INLINE void drawSmall() {
        const auto coverage = coverageOf<true>();
        const uint32_t firstColumn = entry_.left / 4;
        const uint32_t lastColumn = entry_.right / 4;
        const uint32_t lastBlock = entry_.bottom / 4 * kBlocksAcross + lastColumn;
        const uint32_t toNextRow = kBlocksAcross + firstColumn - lastColumn;
        for (uint32_t block = entry_.top / 4 * kBlocksAcross + firstColumn; block <= lastBlock;
             block += block % kBlocksAcross == lastColumn ? toNextRow : 1) {
            drawEdgeBlock(coverage, block);
        }
    }

    /// Visits only the blocks that it reaches, and tests no edge in those that it fills.
    HWY_INLINE void drawLarge() {
        const auto coverage = coverageOf<false>();
        BlockList edges;
        BlockList filled;
        if (tile_.isPlain) {
            for (uint32_t row = entry_.top / 4; row <= entry_.bottom / 4; ++row) {
                edges.addRun(row * kBlocksAcross + entry_.left / 4, entry_.right / 4 - entry_.left / 4 + 1);
            }
        } else {
            findBlocks(coverage, entry_, !state_.seesPacking && !isThin(triangle_), edges, filled);
        }
        for (const uint32_t block : std::span(edges.blocks, edges.count)) {
            drawEdgeBlock(coverage, block);
        }
        if (kIsOrdered && filled.count != 0 && earlierEnd_ > (queue_.list.count & ~(kLanes - 1))) {
            padBatch(queue_.list);
        }
        for (const uint32_t block : std::span(filled.blocks, filled.count)) {
            drawFilledBlock(block);
        }
    }

private:
    static constexpr bool kIsOrdered = std::is_same_v<Way, way::Ordered>;

    template <bool isSmall>
    [[nodiscard]] HWY_INLINE auto coverageOf() const {
        return Coverage<isSmall, multisampled>(triangle_, tile_.left * kSubpixels, tile_.top * kSubpixels, offsets_,
                                               samples_);
    }

    [[nodiscard]] HWY_INLINE Mask inBounds(uint32_t block) const {
        const Ints x = load(kLaneX) + splat(leftOf(block));
        const Ints y = load(kLaneY) + splat(topOf(block));
        return ((x - splat(entry_.left)) | (splat(entry_.right) - x) | (y - splat(entry_.top)) |
                (splat(entry_.bottom) - y)) > splat(-1);
    }

    [[nodiscard]] HWY_INLINE bool isMasked(uint32_t sample) const {
        return multisampled && (state_.sampleMask >> sample & 1) == 0;
    }

    /// Tests one sample of each pixel. An ordered state notes in `pixels` those that pass.
    HWY_INLINE void drawSample(uint32_t block, uint32_t sample, Mask covered, Ints& pixels) {
        const Mask passes = tests_.run(block, sample, multisampled ? offsets_[sample] : kPixelCenter, covered);
        if (HWY_UNLIKELY(state_.counters.occlusion != nullptr)) {
            tile_.samplesPassed += hwy::PopCount(laneBits(passes));
        }
        if constexpr (std::is_same_v<Way, way::Deferred>) {
            uint32_t* words = tile_.visibility + sample * kPlaneWords + block * kLanes;
            store(words, select(passes, splat(mark_), load(words)));
            tile_.visibleBlocks[block / kBlocksAcross] |= 1U << block % kBlocksAcross;
        } else if constexpr (kIsOrdered) {
            pixels = select(passes, pixels | splat(kFirstSampleCovered << sample), pixels);
        }
    }

    template <typename Coverage>
    HWY_INLINE void drawEdgeBlock(const Coverage& coverage, uint32_t block) {
        const auto growth = coverage.growthTo(block);
        Ints pixels = wordsOf(block);
        for (uint32_t sample = 0; sample < samples_; ++sample) {
            if (!isMasked(sample)) {
                const Mask covered = coverage.covered(growth, sample);
                drawSample(block, sample, HWY_UNLIKELY(isCut_) ? covered & inBounds(block) : covered, pixels);
            }
        }
        if constexpr (kIsOrdered) {
            const uint32_t coveredLanes = laneBits(pixels > wordsOf(block));
            separateOverlap(queue_.list, earlierEnd_, block, pixels);
            enqueue(tile_, queue_, splat(mark_), pixels, coveredLanes);
            earlierEnd_ = std::min(earlierEnd_, queue_.list.count);
        }
    }

    HWY_INLINE void drawFilledBlock(uint32_t block) {
        Ints pixels = wordsOf(block);
        for (uint32_t sample = 0; sample < samples_; ++sample) {
            if (!isMasked(sample)) {
                drawSample(block, sample, allLanes(), pixels);
            }
        }
        if constexpr (kIsOrdered) {
            const uint32_t coveredLanes = laneBits(pixels > wordsOf(block));
            if (coveredLanes == kAllLanes) {
                enqueueBlock(tile_, queue_, splat(mark_), pixels);
            } else {
                enqueue(tile_, queue_, splat(mark_), pixels, coveredLanes);
            }
        }
    }

    RasterTile& tile_;
    FragmentQueue& queue_;
    const FragmentState& state_;
    const TriangleRecord& triangle_;
    const BinEntry entry_;
    const SampleTests tests_;
    const SampleOffset* const offsets_;
    const uint32_t samples_;
    const uint32_t mark_; ///< The triangle, as a visibility buffer or a fragment list has it.
    uint32_t earlierEnd_; ///< Of the quads of earlier triangles, in an ordered list.
    const bool isCut_;
};

/// Kept out of line, so that the loop over small triangles stays small.
template <typename Way, bool multisampled>
HWY_NOINLINE void drawLarge(RasterTile& tile, FragmentQueue& queue, const BinEntry& entry, uint32_t queueBits,
                            bool isCut, const SampleOffset* offsets) {
    const bool isOnBlocks = (entry.left | entry.top | (entry.right + 1) | (entry.bottom + 1)) % 4 == 0;
    Painter<Way, multisampled> painter(tile, queue, entry, queueBits, tile.isPlain || (isCut && !isOnBlocks), offsets);
    painter.drawLarge();
}

template <typename Way, bool multisampled>
HWY_NOINLINE const BinEntry* rasterizeAs(RasterTile& tile, const BinEntry* entry, uint32_t stateNumber,
                                         FragmentQueue& queue, uint32_t queueNumber) {
    static constexpr auto kAtCenter = tableOf<SampleOffset, kMaxSamples>([](uint32_t) { return kPixelCenter; });
    std::array<SampleOffset, kMaxSamples> pattern = kAtCenter;
    for (uint32_t sample = 0; multisampled && sample < queue.state->samples; ++sample) {
        pattern[sample] = queue.state->uniforms.samplePattern.offset(sample);
    }
    const uint32_t queueBits = queueNumber << FragmentList::kTriangleBits;
    for (; entry->isTriangle(); ++entry) {
        const uint32_t flags = tile.records[entry->triangle].flags;
        if ((flags & TriangleRecord::kStateMask) != stateNumber) {
            break;
        }
        prefetchRecord(tile.records, entry[BinEntry::kLookAhead]);
        BinEntry inRows = *entry;
        bool isCut = (flags & TriangleRecord::kIsScissored) != 0;
        if (HWY_UNLIKELY(inRows.top < tile.firstRow || inRows.bottom > tile.lastRow)) {
            inRows.top = std::max(inRows.top, tile.firstRow);
            inRows.bottom = std::min(inRows.bottom, tile.lastRow);
            isCut = true;
            if (inRows.top > inRows.bottom) {
                continue;
            }
        }
        const bool hasPattern = multisampled && (flags & TriangleRecord::kSamplesAtCenter) == 0;
        const SampleOffset* offsets = hasPattern ? pattern.data() : kAtCenter.data();
        const uint32_t blocks = (inRows.right / 4 - inRows.left / 4 + 1) * (inRows.bottom / 4 - inRows.top / 4 + 1);
        if (tile.records[entry->triangle].smallEdges != 0 && blocks <= kMaxBlocksOfSmall && !isCut && !tile.isPlain) {
            Painter<Way, multisampled>(tile, queue, inRows, queueBits, false, offsets).drawSmall();
        } else {
            drawLarge<Way, multisampled>(tile, queue, inRows, queueBits, isCut, offsets);
        }
    }
    return entry;
}

const BinEntry* rasterize(RasterTile& tile, const BinEntry* entry, uint32_t stateNumber, FragmentQueue& queue,
                          uint32_t queueNumber) {
    // In the order of FragmentWay.
    static constexpr decltype(RasterKernels::rasterize) kByWay[][2] = {
        {rasterizeAs<way::TestsOnly, false>, rasterizeAs<way::TestsOnly, true>},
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

const RasterKernels& rasterKernels([[maybe_unused]] Target target) {
#if defined(__aarch64__)
    return HWY_STATIC_DISPATCH(kKernels);
#else
    return *forVectorWidth(target, &HWY_STATIC_DISPATCH(kKernels), &N_AVX2::kKernels, &N_AVX3::kKernels);
#endif
}

} // namespace scoria
#endif
