#include "src/binning/tile_directory.hpp"

#include <memory>

namespace scoria {
namespace {

constexpr size_t kMaxHeldBytes = 4 << 20;

uint32_t squareOf(TileKey tile) {
    return tile.row() / 16 * 16 + tile.column() / 16;
}

uint32_t placeInSquare(TileKey tile) {
    return tile.row() % 16 * 16 + tile.column() % 16;
}

template <typename Table>
Table& findOrMake(std::atomic<Table*>& pointer, size_t& addedBytes) {
    Table* found = pointer;
    if (found == nullptr) {
        auto made = std::make_unique<Table>();
        if (pointer.compare_exchange_strong(found, made.get())) {
            found = made.release();
            addedBytes += sizeof(Table);
        }
    }
    return *found;
}

} // namespace

size_t TileDirectory::add(Writer& writer) {
    size_t addedBytes = 0;
    Layer& layer = findOrMake(layers_[writer.tile.layer()], addedBytes);
    Square& square = findOrMake(layer[squareOf(writer.tile)], addedBytes);
    // The chain is followed only once the front end has stopped.
    writer.next = square[placeInSquare(writer.tile)].exchange(&writer, std::memory_order_relaxed);
    if (addedBytes != 0) {
        heldBytes_ += addedBytes;
    }
    return addedBytes;
}

const TileDirectory::Writer* TileDirectory::take(TileKey tile) {
    Layer* layer = layers_[tile.layer()];
    Square* square = layer != nullptr ? (*layer)[squareOf(tile)].load() : nullptr;
    if (square == nullptr) {
        return nullptr;
    }
    std::atomic<Writer*>& first = (*square)[placeInSquare(tile)];
    const Writer* writer = first.load(std::memory_order_relaxed);
    first.store(nullptr, std::memory_order_relaxed);
    return writer;
}

void TileDirectory::trim() {
    if (heldBytes_ > kMaxHeldBytes) {
        release();
    }
}

void TileDirectory::release() {
    for (std::atomic<Layer*>& pointer : layers_) {
        if (const Layer* layer = pointer.load()) {
            for (const Square* square : *layer) {
                delete square;
            }
            delete pointer.exchange(nullptr);
        }
    }
    heldBytes_ = 0;
}

} // namespace scoria
