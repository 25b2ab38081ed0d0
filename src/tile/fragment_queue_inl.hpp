// Packs covered quads into fragment lists, from the rasterizer and from the visibility buffer.
// Highway includes this once for each instruction set, so the guard toggles.
#if defined(SCORIA_FRAGMENT_QUEUE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCORIA_FRAGMENT_QUEUE_INL
#undef SCORIA_FRAGMENT_QUEUE_INL
#else
#define SCORIA_FRAGMENT_QUEUE_INL
#endif

#include "src/tile/blocks_inl.hpp"
#include "src/tile/rasterizer.hpp"

#include <bit>
#include <cstring>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

inline constexpr uint32_t kFirstSampleCovered = 1U << FragmentWord::kCoverageShift;

/// Fills the last batch with uncovered copies of its last quad.
inline void padBatch(FragmentList& list) {
    for (; list.count % kLanes != 0; list.count += 4) {
        for (uint32_t lane = list.count; lane < list.count + 4; ++lane) {
            list.triangles[lane] = list.triangles[lane - 4];
            list.pixels[lane] = list.pixels[lane - 4] & ~FragmentWord::kCoverageMask;
        }
    }
}

inline void drain(RasterTile& tile, FragmentQueue& queue) {
    FragmentList& list = queue.list;
    if (list.count == 0) {
        return;
    }
    padBatch(list);
    for (uint32_t first = 0; first < list.count; first += kLanes) {
        const Mask isSameTriangle = equal(load(list.triangles + first), splat(list.triangles[first]));
        const Mask follows =
            equal((load(list.pixels + first) - splat(list.pixels[first])) & splat(FragmentWord::kPixelMask),
                  load(kLaneNumbers));
        const bool isBlock = laneBits(follows) == kAllLanes && list.pixels[first] % kLanes == 0;
        list.traits[first / kLanes] =
            tile.isPlain ? 0
                         : (laneBits(isSameTriangle) == kAllLanes ? FragmentList::kHasOneTriangle : 0) |
                               (isBlock ? FragmentList::kIsBlock : 0);
    }
    tile.shade(queue);
}

/// Adds the quads of a block that have a bit in `coveredLanes`.
HWY_INLINE void enqueue(RasterTile& tile, FragmentQueue& queue, Ints triangles, Ints pixels, uint32_t coveredLanes) {
    FragmentList& list = queue.list;
    uint32_t quads = coveredLanes | coveredLanes >> 1;
    quads = (quads | quads >> 2) & 0x1111;
    const uint32_t count = list.count;
    storeQuads(list.triangles + count, triangles, quads);
    storeQuads(list.pixels + count, pixels, quads);
    list.count = count + 4 * static_cast<uint32_t>(hwy::PopCount(quads));
    if (list.count >= FragmentList::kBatches * kLanes) {
        drain(tile, queue);
    }
}

/// Adds all of a block as a batch of its own. That goes before a batch that is not yet full, so the order of the two
/// must not matter.
HWY_INLINE void enqueueBlock(RasterTile& tile, FragmentQueue& queue, Ints triangles, Ints pixels) {
    FragmentList& list = queue.list;
    const uint32_t first = list.count & ~(kLanes - 1);
    if (first != list.count) {
        store(list.triangles + first + kLanes, load(list.triangles + first));
        store(list.pixels + first + kLanes, load(list.pixels + first));
    }
    store(list.triangles + first, triangles);
    store(list.pixels + first, pixels);
    list.count += kLanes;
    if (list.count >= FragmentList::kBatches * kLanes) {
        drain(tile, queue);
    }
}

/// Starts a new batch if an earlier triangle's quads in the last one, those before `earlierEnd`, share a sample with
/// the block: blending must see them one after the other.
HWY_INLINE void separateOverlap(FragmentList& list, uint32_t earlierEnd, uint32_t block, Ints pixels) {
    for (uint32_t quad = list.count & ~(kLanes - 1); quad < earlierEnd; quad += 4) {
        const uint32_t place = (list.pixels[quad] & FragmentWord::kPixelMask) - block * kLanes;
        if (place >= kLanes) {
            continue;
        }
        alignas(64) uint32_t words[kLanes];
        store(words, pixels);
        uint32_t shared = 0;
        for (uint32_t lane = 0; lane < 4; ++lane) {
            shared |= list.pixels[quad + lane] & words[place + lane];
        }
        if ((shared & FragmentWord::kCoverageMask) != 0) {
            padBatch(list);
            return;
        }
    }
}

/// Empties one block of the visibility buffer. Each round takes the triangle of the first sample that is left, and
/// with it, where its state mixes quads, one triangle of that state in every other pixel.
template <uint32_t samples>
HWY_INLINE void queueBlock(RasterTile& tile, uint32_t block, FragmentQueue* const* queues) {
    const Ints none = splat(0);
    Ints visible[samples];
    for (uint32_t sample = 0; sample < samples; ++sample) {
        visible[sample] = load(tile.visibility + sample * kPlaneWords + block * kLanes);
        store(tile.visibility + sample * kPlaneWords + block * kLanes, none);
    }
    for (;;) {
        Ints candidates = visible[0];
        for (uint32_t sample = 1; sample < samples; ++sample) {
            candidates = select(equal(candidates, none), visible[sample], candidates);
        }
        const uint32_t lanesLeft = laneBits(equal(candidates, none)) ^ kAllLanes;
        if (lanesLeft == 0) {
            return;
        }
        alignas(64) uint32_t words[kLanes];
        store(words, candidates);
        const uint32_t first = words[std::countr_zero(lanesLeft)];
        FragmentQueue& queue = *queues[first >> FragmentList::kTriangleBits];

        Ints triangles = splat(first);
        if (queue.mixesQuads) {
            const Ints queueBits = splat(UINT32_MAX << FragmentList::kTriangleBits);
            triangles = select(equal(candidates & queueBits, triangles & queueBits), candidates, triangles);
        }
        const Ints uncovered = wordsOf(block);
        Ints pixels = uncovered;
        for (uint32_t sample = 0; sample < samples; ++sample) {
            const Mask taken = equal(visible[sample], triangles);
            pixels = select(taken, pixels | splat(kFirstSampleCovered << sample), pixels);
            visible[sample] = select(taken, none, visible[sample]);
        }
        const uint32_t coveredLanes = laneBits(pixels > uncovered);
        if (coveredLanes != kAllLanes || queue.state->seesPacking) {
            enqueue(tile, queue, triangles, pixels, coveredLanes);
            continue;
        }
        enqueueBlock(tile, queue, triangles, pixels);
        if (samples == 1) {
            return;
        }
    }
}

template <uint32_t samples>
void queueBlocks(RasterTile& tile, FragmentQueue* const* queues) {
    for (uint32_t row = 0; row < tile.visibleBlocks.size(); ++row) {
        for (uint32_t blocks = std::exchange(tile.visibleBlocks[row], 0); blocks != 0; blocks &= blocks - 1) {
            queueBlock<samples>(tile, row * kBlocksAcross + std::countr_zero(blocks), queues);
        }
    }
}

inline void queueVisible(RasterTile& tile, uint32_t samples, FragmentQueue* const* queues) {
    (samples == 1 ? queueBlocks<1> : samples <= 4 ? queueBlocks<4> : queueBlocks<kMaxSamples>)(tile, queues);
}

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
