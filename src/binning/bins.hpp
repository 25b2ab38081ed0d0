// One thread's lists of the triangles that touch each tile. A thread takes chunks in rising order, and marks where
// each starts in a list, so merging the threads' lists by chunk gives API order with no lock and no sort.
#pragma once

#include "scoria/fragment_abi.hpp"

#include <vector>

namespace scoria {

/// The tiles of a pass. They are aligned to the framebuffer, and cover the render area in each layer.
struct TileGrid {
    TileGrid() = default;
    TileGrid(const PixelBounds& renderArea, uint32_t layerCount);

    [[nodiscard]] uint32_t count() const { return columns * rows * layers; }

    [[nodiscard]] uint32_t tileAt(uint32_t column, uint32_t row, uint32_t layer) const {
        return (layer * rows + row - firstRow) * columns + column - firstColumn;
    }

    PixelBounds area;
    uint32_t firstColumn = 0;
    uint32_t firstRow = 0;
    uint32_t columns = 0;
    uint32_t rows = 0;
    uint32_t layers = 0;
};

struct BinEntry {
    /// With this bit, `triangle` is the number of the chunk that starts here. A list ends with kEnd.
    static constexpr uint32_t kChunkMark = 1U << 31;
    static constexpr uint32_t kEnd = UINT32_MAX;
    /// This many entries past the end of a list can be read, though they mean nothing.
    static constexpr uint32_t kLookAhead = 8;

    uint32_t triangle = kEnd; ///< The offset of a TriangleRecord over its size.
    // The pixels of the tile that it may cover, both ends included.
    uint8_t left = 0;
    uint8_t top = 0;
    uint8_t right = 0;
    uint8_t bottom = 0;

    [[nodiscard]] bool isTriangle() const { return triangle < kChunkMark; }
};

/// Does no harm for an entry that is not a triangle.
inline void prefetchRecord(const TriangleRecord* records, const BinEntry& entry) {
    __builtin_prefetch(records + entry.triangle % (1U << FragmentList::kTriangleBits));
}

class Bins {
public:
    void beginPass(const TileGrid& grid);
    void beginChunk(uint32_t chunk) { chunkMark_ = BinEntry::kChunkMark | chunk; }

    /// `shape` lets tiles that a large triangle misses be left out. It is null for a rectangle.
    void add(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape) {
        if (((bounds.left ^ bounds.right) | (bounds.top ^ bounds.bottom)) < kTileSize) {
            constexpr auto inTile = [](uint16_t pixel) { return static_cast<uint8_t>(pixel % kTileSize); };
            push(grid_.tileAt(bounds.left / kTileSize, bounds.top / kTileSize, layer),
                 {triangle, inTile(bounds.left), inTile(bounds.top), inTile(bounds.right), inTile(bounds.bottom)});
        } else {
            addToManyTiles(triangle, bounds, layer, shape);
        }
    }

    /// Ends a tile's list and gives it, or null if it is empty. It is valid until the next add().
    const BinEntry* take(uint32_t tile);
    /// The memory that the lists have taken since the last call.
    size_t takeAddedBytes();

private:
    struct Bin {
        std::vector<BinEntry> storage;
        uint32_t count = 0;
        uint32_t chunkMark = 0;
    };

    void push(uint32_t tile, BinEntry entry) {
        Bin& bin = bins_[tile];
        if (bin.count + 3 + BinEntry::kLookAhead > bin.storage.size()) {
            grow(bin);
        }
        bin.storage[bin.count].triangle = chunkMark_;
        bin.count += bin.chunkMark != chunkMark_ ? 1 : 0;
        bin.chunkMark = chunkMark_;
        bin.storage[bin.count++] = entry;
        ++addedEntries_;
    }

    void grow(Bin& bin);
    void addToManyTiles(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape);

    TileGrid grid_;
    std::vector<Bin> bins_;
    uint32_t chunkMark_ = 0;
    size_t addedEntries_ = 0;
    size_t heldEntries_ = 0;
};

} // namespace scoria
