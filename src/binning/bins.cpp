#include "src/binning/bins.hpp"

#include "src/binning/edge.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace scoria {
namespace {

/// Lists keep their memory from pass to pass, up to this much in all, or a few times what they last needed.
constexpr size_t kMaxHeldBytes = 16 << 20;
constexpr size_t kSmallestTable = 64;
/// About what a tile with a list takes beside its entries: its share of the table, its writer and its spare room.
constexpr size_t kBytesPerBin = 256;
/// After the last count that push() accepts come a mark, an entry, the end and what may be read past that.
constexpr uint32_t kSpareEntries = 2 + BinEntry::kLookAhead;
constexpr uint32_t kTilesBetweenLooks = 4096;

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
        layers = std::min(layerCount, kMaxImageLayers);
    }
}

Bins::Bins(TileDirectory& directory) : directory_(directory) {
    replaceTable(kSmallestTable);
}

std::vector<Bins::Bin> Bins::replaceTable(size_t size) {
    std::vector<Bin> old = std::exchange(table_, std::vector<Bin>(size));
    hashShift_ = 32 - std::countr_zero(size);
    return old;
}

Bins::Bin& Bins::find(TileKey tile) {
    size_t slot = homeOf(tile);
    while (table_[slot].tile != tile && table_[slot].tile != TileKey()) {
        slot = (slot + 1) & (table_.size() - 1);
    }
    return table_[slot];
}

Bins::Bin& Bins::prepare(TileKey tile) {
    if (2 * binCount_ >= table_.size()) {
        for (Bin& old : replaceTable(2 * table_.size())) {
            if (old.tile != TileKey()) {
                Bin& place = find(old.tile);
                place = std::move(old);
            }
        }
    }
    Bin& found = find(tile);
    binCount_ += found.tile != tile ? 1 : 0;
    found.tile = tile;
    // The next triangle is likely to fall in the same tile. No slot between the two is free, so both can still be
    // found.
    Bin& bin = table_[homeOf(tile)];
    if (&found != &bin) {
        std::swap(found, bin);
    }
    if (bin.count >= bin.limit) {
        if (bin.count == 0) {
            open(tile);
        }
        if (bin.count + kSpareEntries >= bin.capacity) {
            grow(bin);
        }
        bin.limit = std::min(bin.capacity - kSpareEntries, bin.count + BinEntry::kLongestRun);
        bin.chunkMark = 0;
    }
    return bin;
}

void Bins::open(TileKey tile) {
    if (writerCount_ == writers_.size()) {
        writers_.emplace_back();
    }
    TileDirectory::Writer& writer = writers_[writerCount_++] = {.bins = this, .tile = tile};
    addedBytes_ += kBytesPerBin + directory_.add(writer);
    if (writer.next == nullptr) {
        tilesOpened_.push_back(tile);
    }
}

void Bins::grow(Bin& bin) {
    const uint32_t added = std::max(bin.capacity, 2 * BinEntry::kLookAhead);
    auto entries = std::make_unique<BinEntry[]>(bin.capacity + added);
    std::copy_n(bin.entries.get(), bin.count, entries.get());
    bin.entries = std::move(entries);
    bin.capacity += added;
    heldEntries_ += added;
}

bool Bins::addToManyTiles(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape) {
    constexpr int32_t kSize = kTileSize;
    const bool isLarge = shape != nullptr && bounds.right - bounds.left + bounds.bottom - bounds.top > kSize;
    for (int32_t top = bounds.top & -kSize; top <= bounds.bottom; top += kSize) {
        for (int32_t left = bounds.left & -kSize; left <= bounds.right; left += kSize) {
            const PixelBounds pixels{std::max<int32_t>(left, bounds.left), std::max<int32_t>(top, bounds.top),
                                     std::min<int32_t>(left + kSize - 1, bounds.right),
                                     std::min<int32_t>(top + kSize - 1, bounds.bottom)};
            ++tilesTried_;
            if (!isLarge || !misses(*shape, pixels)) {
                push(TileKey(left / kSize, top / kSize, layer),
                     {triangle, static_cast<uint8_t>(pixels.left - left), static_cast<uint8_t>(pixels.top - top),
                      static_cast<uint8_t>(pixels.right - left), static_cast<uint8_t>(pixels.bottom - top)});
            }
        }
    }
    return tilesTried_ >= kTilesBetweenLooks && std::exchange(tilesTried_, 0) != 0;
}

size_t Bins::takeAddedBytes() {
    const size_t bytes = std::exchange(addedEntries_, 0) * sizeof(BinEntry) + std::exchange(addedBytes_, 0);
    usedBytes_ += bytes;
    return bytes;
}

const BinEntry* Bins::take(TileKey tile, uint32_t lastChunk) {
    Bin& bin = find(tile);
    bin.entries[bin.count] = {};
    if (!goesPast(lastChunk)) {
        bin.close();
    }
    return bin.entries[0].isPast(lastChunk) ? nullptr : bin.entries.get();
}

void Bins::dropUpTo(uint32_t lastChunk) {
    const size_t listCount = std::exchange(writerCount_, 0);
    tilesOpened_.clear();
    if (goesPast(lastChunk)) {
        for (size_t i = 0; i < listCount; ++i) {
            Bin& bin = find(writers_[i].tile);
            const std::span<BinEntry> all(bin.entries.get(), bin.count);
            const auto later =
                std::ranges::find_if(all, [&](const BinEntry& entry) { return entry.isPast(lastChunk); });
            bin.close();
            bin.count =
                static_cast<uint32_t>(std::shift_left(all.begin(), all.end(), later - all.begin()) - all.begin());
            if (bin.count != 0) {
                open(bin.tile);
            }
        }
        addedBytes_ = 0;
        return;
    }
    const size_t heldBytes = heldEntries_ * sizeof(BinEntry) + binCount_ * kBytesPerBin;
    if (heldBytes > std::max(kMaxHeldBytes, 3 * std::exchange(usedBytes_, 0))) {
        replaceTable(kSmallestTable);
        writers_.clear();
        heldEntries_ = 0;
        binCount_ = 0;
    }
}

} // namespace scoria
