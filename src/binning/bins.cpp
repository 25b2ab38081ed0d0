#include "src/binning/bins.hpp"

#include "src/binning/edge.hpp"

#include <algorithm>
#include <utility>

namespace scoria {
namespace {

/// Lists keep their memory from pass to pass, up to this many entries in all.
constexpr size_t kMaxHeldEntries = 2 << 20;

bool misses(const TriangleRecord& triangle, const PixelBounds& pixels) {
    return std::ranges::any_of(edgesOf(triangle), [&](const Edge& edge) {
        const int32_t innermostX = edge.dy < 0 ? pixels.right + 1 : pixels.left;
        const int32_t innermostY = edge.dx > 0 ? pixels.bottom + 1 : pixels.top;
        return edge.at(innermostX * kSubpixels, innermostY * kSubpixels) < 0;
    });
}

} // namespace

TileGrid::TileGrid(const PixelBounds& renderArea, uint32_t layerCount) : area(renderArea) {
    if (!area.isEmpty()) {
        firstColumn = area.left / kTileSize;
        firstRow = area.top / kTileSize;
        columns = area.right / kTileSize - firstColumn + 1;
        rows = area.bottom / kTileSize - firstRow + 1;
        layers = layerCount;
    }
}

void Bins::beginPass(const TileGrid& grid) {
    grid_ = grid;
    if (heldEntries_ > kMaxHeldEntries) {
        bins_.clear();
        heldEntries_ = 0;
    }
    if (bins_.size() < grid.count()) {
        bins_.resize(grid.count());
    }
}

void Bins::grow(Bin& bin) {
    const size_t added = std::max<size_t>(bin.storage.size(), size_t{2} * BinEntry::kLookAhead);
    bin.storage.resize(bin.storage.size() + added);
    heldEntries_ += added;
}

void Bins::addToManyTiles(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape) {
    constexpr int32_t kSize = kTileSize;
    const bool isLarge = shape != nullptr && bounds.right - bounds.left + bounds.bottom - bounds.top > kSize;
    for (int32_t top = bounds.top & -kSize; top <= bounds.bottom; top += kSize) {
        for (int32_t left = bounds.left & -kSize; left <= bounds.right; left += kSize) {
            const PixelBounds pixels{std::max<int32_t>(left, bounds.left), std::max<int32_t>(top, bounds.top),
                                     std::min<int32_t>(left + kSize - 1, bounds.right),
                                     std::min<int32_t>(top + kSize - 1, bounds.bottom)};
            if (!isLarge || !misses(*shape, pixels)) {
                push(grid_.tileAt(left / kSize, top / kSize, layer),
                     {triangle, static_cast<uint8_t>(pixels.left - left), static_cast<uint8_t>(pixels.top - top),
                      static_cast<uint8_t>(pixels.right - left), static_cast<uint8_t>(pixels.bottom - top)});
            }
        }
    }
}

const BinEntry* Bins::take(uint32_t tile) {
    Bin& bin = bins_[tile];
    if (bin.count == 0) {
        return nullptr;
    }
    bin.storage[bin.count] = {};
    bin.count = 0;
    bin.chunkMark = 0;
    return bin.storage.data();
}

size_t Bins::takeAddedBytes() {
    return std::exchange(addedEntries_, 0) * sizeof(BinEntry);
}

} // namespace scoria
