// Says which threads have a list for a tile. A thread enters itself as it starts one, with no lock, so the back end
// visits only the bins that hold something. Memory is taken for each square of 16×16 tiles as it is first touched.
#pragma once

#include "scoria/fragment_abi.hpp"

#include <array>
#include <atomic>

namespace scoria {

class Bins;

/// A tile of the largest framebuffer.
struct TileKey {
    static_assert(kMaxImageExtent / kTileSize <= 256);

    TileKey() = default;
    TileKey(uint32_t column, uint32_t row, uint32_t layer) : bits(layer << 16 | row << 8 | column) {}

    [[nodiscard]] uint32_t column() const { return bits & 255; }
    [[nodiscard]] uint32_t row() const { return bits >> 8 & 255; }
    [[nodiscard]] uint32_t layer() const { return bits >> 16; }
    bool operator==(const TileKey&) const = default;

    uint32_t bits = UINT32_MAX; ///< No tile has these.
};

class TileDirectory {
public:
    struct Writer {
        Bins* bins = nullptr;
        Writer* next = nullptr;
        TileKey tile;
    };

    TileDirectory() = default;
    TileDirectory(const TileDirectory&) = delete;
    TileDirectory& operator=(const TileDirectory&) = delete;
    ~TileDirectory() { release(); }

    /// Safe from any thread. `writer` must stay in place until it is taken, and gets a null `next` if it is its tile's
    /// first. Gives the bytes that this allocated.
    size_t add(Writer& writer);
    /// Removes a tile's writers, and gives the first. Safe from any thread while none adds.
    const Writer* take(TileKey tile);
    /// For when every writer has been taken. Frees the memory if it has become large.
    void trim();

private:
    using Square = std::array<std::atomic<Writer*>, 256>;
    using Layer = std::array<std::atomic<Square*>, 256>;

    void release();

    std::array<std::atomic<Layer*>, kMaxImageLayers> layers_ = {};
    std::atomic<size_t> heldBytes_ = 0;
};

} // namespace scoria
