#include "src/image/sparse_tiles.hpp"

#include "base/error.hpp"
#include "src/system/workers.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <mutex>

namespace scoria {
namespace {

/// A tile in its image, beside the memory that holds its copy with no space between rows.
class TileCopy {
public:
    TileCopy(const ImageStorage& image, uint64_t tile)
        : image_(image), box_(TileNumbers(image).boxOf(tile)),
          region_(image.region(box_.layer, box_.offset, box_.extent)), blocks_(image.surface(region_)) {}

    /// Visits each row, with its offset in the memory.
    template <typename Visit>
    void forEachRow(const Visit& visit) const {
        const size_t blockBytes = formatInfo(blocks_.format).blockBytes;
        for (uint32_t z = 0; z < blocks_.layers; ++z) {
            for (uint32_t y = 0; y < blocks_.height; ++y) {
                visit(std::span(blocks_.row(y, z), blocks_.width * blockBytes),
                      (size_t{z} * region_.extent.height + y) * region_.extent.width * blockBytes);
            }
        }
    }

    void decode() const {
        Workers alone;
        image_.decode(alone, region_);
    }

    void markResident(bool isResident) const {
        const Surface marks = image_.residency(box_.layer, box_.offset, box_.extent);
        for (uint32_t z = 0; z < marks.layers; ++z) {
            for (uint32_t y = 0; y < marks.height; ++y) {
                std::memset(marks.row(y, z), isResident ? 0xFF : 0, marks.width);
            }
        }
    }

private:
    const ImageStorage& image_;
    TileNumbers::Box box_;
    ImageRegion region_;
    Surface blocks_;
};

/// Copies the bytes of `from` that differ from `before`. Says whether there were any.
bool copyChanges(const std::byte* before, const std::byte* from, std::span<std::byte> to) {
    if (std::memcmp(before, from, to.size()) == 0) {
        return false;
    }
    for (size_t i = 0; i < to.size(); ++i) {
        if (from[i] != before[i]) {
            to[i] = from[i];
        }
    }
    return true;
}

/// Brings the memory and all its tiles up to date. Another queue may be writing other bytes of them.
void merge(std::byte* memory, std::span<const std::pair<const ImageStorage*, uint64_t>> tiles) {
    const std::vector<std::byte> before(memory, memory + kSparseTileBytes);
    bool hasChanged = false;
    for (const auto& [image, tile] : tiles) {
        TileCopy(*image, tile).forEachRow([&](std::span<std::byte> row, size_t offset) {
            hasChanged |= copyChanges(&before[offset], row.data(), {memory + offset, row.size()});
        });
    }
    for (size_t i = 0; hasChanged && tiles.size() > 1 && i < tiles.size(); ++i) {
        const TileCopy copy(*tiles[i].first, tiles[i].second);
        copy.forEachRow(
            [&](std::span<std::byte> row, size_t offset) { copyChanges(&before[offset], memory + offset, row); });
        copy.decode();
    }
}

} // namespace

bool hasSparseTiles(const FormatInfo& format) {
    const bool isPlain = format.kind != FormatKind::Planar && format.kind != FormatKind::Packed422 &&
                         format.kind != FormatKind::DepthStencil;
    // The CTS wants the unused bits of the X6 and X4 formats to pass through a shader, which they do not.
    return isPlain && !format.isPadded() && std::has_single_bit(format.blockBytes) && format.blockBytes <= 16;
}

// The specification's "Standard Sparse Image Block Shapes" halve each axis in turn.
VkExtent3D sparseTileExtent(const FormatInfo& format, bool is3d) {
    const int halvings = std::countr_zero(format.blockBytes);
    const VkExtent3D blocks =
        is3d ? VkExtent3D{64U >> (halvings + 2) / 3, 32U >> halvings / 3, 32U >> (halvings + 1) / 3}
             : VkExtent3D{256U >> halvings / 2, 256U >> (halvings + 1) / 2, 1};
    return {blocks.width * format.blockWidth, blocks.height * format.blockHeight, blocks.depth};
}

TileNumbers::TileNumbers(const ImageStorage& image)
    : image_(image), extent_(sparseTileExtent(image.format(), image.shape().is3d)) {
    for (uint32_t level = 0; level < image.shape().levels; ++level) {
        const VkExtent3D tiles = tilesIn(level);
        levelStarts_.push_back(levelStarts_.back() + uint64_t{tiles.width} * tiles.height * tiles.depth);
    }
}

VkExtent3D TileNumbers::tilesIn(uint32_t level) const {
    const VkExtent3D& whole = image_.shape().extent;
    const auto along = [&](uint32_t VkExtent3D::* axis) {
        return divideRoundingUp(std::max(whole.*axis >> level, 1U), extent_.*axis);
    };
    return {along(&VkExtent3D::width), along(&VkExtent3D::height), along(&VkExtent3D::depth)};
}

std::vector<uint64_t> TileNumbers::within(const VkImageSubresource& subresource, VkOffset3D offset,
                                          VkExtent3D extent) const {
    requireRange("mip levels", subresource.mipLevel, 1, image_.shape().levels);
    requireRange("layers", subresource.arrayLayer, 1, image_.shape().layers);
    const VkExtent3D tiles = tilesIn(subresource.mipLevel);
    const auto along = [&](int32_t start, uint32_t VkExtent3D::* axis) {
        const uint32_t first = static_cast<uint32_t>(start) / extent_.*axis;
        const uint32_t count = divideRoundingUp(extent.*axis, extent_.*axis);
        requireRange("tiles of a sparse image", first, count, tiles.*axis);
        return std::pair(first, first + count);
    };
    const auto [left, right] = along(offset.x, &VkExtent3D::width);
    const auto [top, bottom] = along(offset.y, &VkExtent3D::height);
    const auto [front, back] = along(offset.z, &VkExtent3D::depth);
    const uint64_t start = subresource.arrayLayer * levelStarts_.back() + levelStarts_[subresource.mipLevel];
    std::vector<uint64_t> numbers;
    for (uint64_t z = front; z < back; ++z) {
        for (uint64_t y = top; y < bottom; ++y) {
            for (uint64_t x = left; x < right; ++x) {
                numbers.push_back(start + (z * tiles.height + y) * tiles.width + x);
            }
        }
    }
    return numbers;
}

TileNumbers::Box TileNumbers::boxOf(uint64_t tile) const {
    const uint64_t inLayer = tile % levelStarts_.back();
    const auto level =
        static_cast<uint32_t>(std::ranges::upper_bound(levelStarts_, inLayer) - levelStarts_.begin() - 1);
    const uint64_t inLevel = inLayer - levelStarts_[level];
    const VkExtent3D tiles = tilesIn(level);
    return {{image_.format().aspects(), level, static_cast<uint32_t>(tile / levelStarts_.back()), 1},
            {static_cast<int32_t>(inLevel % tiles.width * extent_.width),
             static_cast<int32_t>(inLevel / tiles.width % tiles.height * extent_.height),
             static_cast<int32_t>(inLevel / tiles.width / tiles.height * extent_.depth)},
            extent_};
}

void SparseTiles::bind(const ImageStorage& image, uint64_t tile, std::byte* memory) {
    const std::scoped_lock lock(mutex_);
    if (const auto bound = memories_.find({&image, tile}); bound != memories_.end()) {
        merge(bound->second, tiles_[bound->second]);
        unbind(bound);
    }
    const TileCopy copy(image, tile);
    copy.markResident(memory != nullptr);
    if (memory == nullptr) {
        return;
    }
    std::vector<Tile>& sharers = tiles_[memory];
    if (!sharers.empty()) {
        merge(memory, sharers);
        aliased_.insert(memory);
        hasAliases_ = true;
    }
    copy.forEachRow(
        [&](std::span<std::byte> row, size_t offset) { std::memcpy(row.data(), memory + offset, row.size()); });
    copy.decode();
    sharers.emplace_back(&image, tile);
    memories_[{&image, tile}] = memory;
}

void SparseTiles::unbind(std::map<Tile, std::byte*>::iterator bound) {
    const auto sharers = tiles_.find(bound->second);
    std::erase(sharers->second, bound->first);
    if (sharers->second.size() < 2) {
        aliased_.erase(bound->second);
        hasAliases_ = !aliased_.empty();
    }
    if (sharers->second.empty()) {
        tiles_.erase(sharers);
    }
    memories_.erase(bound);
}

void SparseTiles::forgetImage(const ImageStorage& image) {
    const std::scoped_lock lock(mutex_);
    for (auto next = memories_.lower_bound({&image, 0}); next != memories_.end() && next->first.first == &image;) {
        // What it holds may outlive it, in an alias or for one to come.
        TileCopy(image, next->first.second).forEachRow([&](std::span<std::byte> row, size_t offset) {
            if (!aliased_.contains(next->second)) {
                std::ranges::copy(row, next->second + offset);
            }
        });
        unbind(next++);
    }
}

void SparseTiles::forgetMemory(const AddressRange& memory) {
    const std::scoped_lock lock(mutex_);
    for (auto next = tiles_.lower_bound(hostAddress(memory.begin));
         next != tiles_.end() && next->first < hostAddress(memory.end);
         next = tiles_.lower_bound(hostAddress(memory.begin))) {
        unbind(memories_.find(next->second.back()));
    }
}

void SparseTiles::reconcile() {
    const std::scoped_lock lock(mutex_);
    for (std::byte* memory : aliased_) {
        merge(memory, tiles_[memory]);
    }
}

} // namespace scoria
