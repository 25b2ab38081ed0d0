// The 4×4 blocks of a tile, which are numbered row by row, and where the lanes of one lie.
// Highway includes this once for each instruction set, so the guard toggles.
#if defined(SCORIA_BLOCKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCORIA_BLOCKS_INL
#undef SCORIA_BLOCKS_INL
#else
#define SCORIA_BLOCKS_INL
#endif

#include "scoria/fragment_abi.hpp"
#include "src/tile/block_lanes_inl.hpp"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

inline constexpr uint32_t kBlocksAcross = kTileSize / 4;
inline constexpr uint32_t kTileBlocks = kBlocksAcross * kBlocksAcross;

alignas(64) inline constexpr uint32_t kLaneNumbers[kLanes] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
alignas(64) inline constexpr uint32_t kLaneX[kLanes] = {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3};
alignas(64) inline constexpr uint32_t kLaneY[kLanes] = {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3};

/// Of a block's first pixel, in the tile.
HWY_INLINE constexpr int32_t leftOf(uint32_t block) {
    return static_cast<int32_t>(block % kBlocksAcross * 4);
}

HWY_INLINE constexpr int32_t topOf(uint32_t block) {
    return static_cast<int32_t>(block / kBlocksAcross * 4);
}

template <typename T, size_t count, typename Entry>
constexpr std::array<T, count> tableOf(Entry entry) {
    std::array<T, count> table = {};
    for (uint32_t i = 0; i < count; ++i) {
        table[i] = entry(i);
    }
    return table;
}

/// The FragmentWord of each pixel of a block, with no sample covered.
HWY_INLINE Ints wordsOf(uint32_t block) {
    static constexpr auto kOfLanes =
        tableOf<uint32_t, kLanes>([](uint32_t i) { return FragmentWord::of(kLaneX[i], kLaneY[i]); });
    static constexpr auto kOfBlocks =
        tableOf<uint32_t, kTileBlocks>([](uint32_t i) { return FragmentWord::of(leftOf(i), topOf(i)); });
    return load(kOfLanes.data()) + splat(kOfBlocks[block]);
}

/// Each pixel's place in the tile, with x in the low half of a word and y in the high.
HWY_INLINE Ints placesOf(uint32_t block) {
    static constexpr auto kOfLanes = tableOf<uint32_t, kLanes>([](uint32_t i) { return kLaneX[i] | kLaneY[i] << 16; });
    static constexpr auto kOfBlocks =
        tableOf<int32_t, kTileBlocks>([](uint32_t i) { return leftOf(i) | topOf(i) << 16; });
    return load(kOfLanes.data()) + splat(kOfBlocks[block]);
}

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
