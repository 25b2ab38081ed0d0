// One thread's lists of the triangles that touch each tile. A thread takes chunks in rising order, and marks where
// each starts in a list, so merging the threads' lists by chunk gives API order with no lock and no sort.
// The lists lie in a hash table, so a tile that the thread never touches costs it nothing.
#pragma once

#include "src/binning/tile_directory.hpp"

#include <deque>
#include <memory>
#include <span>
#include <vector>

namespace scoria {

/// The tiles of a pass. They are aligned to the framebuffer, and cover the render area in each layer.
struct TileGrid {
    TileGrid() = default;
    TileGrid(const PixelBounds& renderArea, uint32_t layerCount);

    [[nodiscard]] uint32_t count() const { return columns * rows * layers; }

    /// Tiles are numbered from zero, row by row and then layer by layer.
    [[nodiscard]] uint32_t numberOf(TileKey tile) const {
        return (tile.layer() * rows + tile.row() - firstRow) * columns + tile.column() - firstColumn;
    }

    [[nodiscard]] TileKey tileAt(uint32_t number) const {
        return {firstColumn + number % columns, firstRow + number / columns % rows, number / columns / rows};
    }

    PixelBounds area;
    uint32_t firstColumn = 0;
    uint32_t firstRow = 0;
    uint32_t columns = 0;
    uint32_t rows = 0;
    uint32_t layers = 0;
};

struct BinEntry {
    /// With this bit, `triangle` is the number of the chunk that starts or goes on here. A list ends with kEnd.
    static constexpr uint32_t kChunkMark = 1U << 31;
    static constexpr uint32_t kEnd = UINT32_MAX;
    /// No chunk has a higher number.
    static constexpr uint32_t kLastChunk = kEnd - kChunkMark - 1;
    /// There is a mark at least this often, so the back end never draws for long without coming up.
    static constexpr uint32_t kLongestRun = 2048;
    /// This many entries past the end of a list can be read, though they mean nothing.
    static constexpr uint32_t kLookAhead = 8;

    uint32_t triangle = kEnd; ///< The offset of a TriangleRecord over its size.
    // The pixels of the tile that it may cover, both ends included.
    uint8_t left = 0;
    uint8_t top = 0;
    uint8_t right = 0;
    uint8_t bottom = 0;

    [[nodiscard]] bool isTriangle() const { return triangle < kChunkMark; }
    /// Whether this is the end, or the mark of a later chunk.
    [[nodiscard]] bool isPast(uint32_t chunk) const { return triangle > (kChunkMark | chunk); }
};

/// Does no harm for an entry that is not a triangle.
inline void prefetchRecord(const TriangleRecord* records, const BinEntry& entry) {
    __builtin_prefetch(records + entry.triangle % (1U << FragmentList::kTriangleBits));
}

class Bins {
public:
    explicit Bins(TileDirectory& directory);

    void beginChunk(uint32_t chunk) { chunkMark_ = BinEntry::kChunkMark | chunk; }
    /// Whether its latest chunk comes after this one.
    [[nodiscard]] bool goesPast(uint32_t chunk) const { return chunkMark_ > (BinEntry::kChunkMark | chunk); }

    /// `shape` lets tiles that a large triangle misses be left out. It is null for a rectangle.
    /// Returns true each time that it has been through some thousands of tiles, for the caller to look at its budget.
    bool add(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape) {
        if (((bounds.left ^ bounds.right) | (bounds.top ^ bounds.bottom)) >= kTileSize) {
            return addToManyTiles(triangle, bounds, layer, shape);
        }
        constexpr auto inTile = [](uint16_t pixel) { return static_cast<uint8_t>(pixel % kTileSize); };
        push({bounds.left / kTileSize, bounds.top / kTileSize, layer},
             {triangle, inTile(bounds.left), inTile(bounds.top), inTile(bounds.right), inTile(bounds.bottom)});
        return false;
    }

    /// The memory that the lists have taken since the last call.
    size_t takeAddedBytes();

    /// The tiles that it was the first to write to. Over all threads, each tile that has a list comes once.
    [[nodiscard]] std::span<const TileKey> tilesOpened() const { return tilesOpened_; }
    /// Gives the list of a tile that the directory has it down for, or null if that starts past `lastChunk`.
    /// Safe from any thread, for different tiles.
    const BinEntry* take(TileKey tile, uint32_t lastChunk);
    /// To follow take() for all its tiles. Later chunks stay, and are entered in the directory again.
    void dropUpTo(uint32_t lastChunk);

private:
    struct alignas(32) Bin {
        TileKey tile;
        uint32_t count = 0;
        uint32_t limit = 0; ///< The count at which push() must call prepare().
        uint32_t chunkMark = 0;
        uint32_t capacity = 0;
        std::unique_ptr<BinEntry[]> entries;

        void close() { count = limit = chunkMark = 0; }
    };

    /// Fibonacci hashing.
    [[nodiscard]] uint32_t homeOf(TileKey tile) const { return tile.bits * 0x9E3779B1U >> hashShift_; }

    void push(TileKey tile, BinEntry entry) {
        Bin* bin = &table_[homeOf(tile)];
        if (bin->tile != tile || bin->count >= bin->limit) [[unlikely]] {
            bin = &prepare(tile);
        }
        BinEntry* const entries = bin->entries.get();
        const uint32_t mark = chunkMark_;
        const uint32_t at = bin->count + (bin->chunkMark != mark ? 1 : 0);
        entries[bin->count].triangle = mark;
        entries[at] = entry;
        bin->chunkMark = mark;
        bin->count = at + 1;
        ++addedEntries_;
    }

    /// The tile's bin, or the free one that it would get.
    Bin& find(TileKey tile);
    /// Gives the tile's bin, with room for a mark and an entry.
    Bin& prepare(TileKey tile);
    void open(TileKey tile);
    void grow(Bin& bin);
    /// Gives the table as it was.
    std::vector<Bin> replaceTable(size_t size);
    bool addToManyTiles(uint32_t triangle, PackedBounds bounds, uint32_t layer, const TriangleRecord* shape);

    TileDirectory& directory_;
    std::vector<Bin> table_; ///< With linear probing, and at most half full.
    uint32_t hashShift_ = 0;
    uint32_t chunkMark_ = 0;
    size_t addedEntries_ = 0;
    size_t addedBytes_ = 0; ///< Other than entries.
    size_t usedBytes_ = 0;  ///< Since the lists were last drawn.
    size_t heldEntries_ = 0;
    size_t binCount_ = 0;
    uint32_t tilesTried_ = 0;
    std::deque<TileDirectory::Writer> writers_; ///< The first `writerCount_` are in the directory.
    size_t writerCount_ = 0;
    std::vector<TileKey> tilesOpened_;
};

} // namespace scoria
