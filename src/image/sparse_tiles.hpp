// Images that may be partly resident. A tile of the standard shape is not a run of pages, since rows are linear. So
// such an image has memory of its own, and the memory that is bound holds a copy of a tile: binding copies it in, and
// unbinding copies it out. Every level is whole tiles, with no mip tail.
#pragma once

#include "base/platform/fork_gate.hpp"
#include "src/image/image_storage.hpp"

#include <atomic>
#include <map>
#include <set>

namespace scoria {

inline constexpr uint32_t kSparseTileBytes = 64 << 10;

bool hasSparseTiles(const FormatInfo& format);

/// In texels.
VkExtent3D sparseTileExtent(const FormatInfo& format, bool is3d);

/// Numbers the tiles of an image: by layer, then level, then z, y and x.
class TileNumbers {
public:
    explicit TileNumbers(const ImageStorage& image);

    [[nodiscard]] uint64_t count() const { return levelStarts_.back() * image_.shape().layers; }
    /// Of the tiles that hold these texels. Throws Error if they lie outside the image.
    [[nodiscard]] std::vector<uint64_t> within(const VkImageSubresource& subresource, VkOffset3D offset,
                                               VkExtent3D extent) const;

    /// In texels, and not cut to the level.
    struct Box {
        VkImageSubresourceLayers layer;
        VkOffset3D offset;
        VkExtent3D extent;
    };
    [[nodiscard]] Box boxOf(uint64_t tile) const;

private:
    [[nodiscard]] VkExtent3D tilesIn(uint32_t level) const;

    const ImageStorage& image_;
    VkExtent3D extent_;
    std::vector<uint64_t> levelStarts_ = {0};
};

/// The memory behind each resident tile of a device. Safe to use from any thread.
class SparseTiles {
public:
    /// `memory` is null to unbind.
    void bind(const ImageStorage& image, uint64_t tile, std::byte* memory);
    void forgetImage(const ImageStorage& image);
    void forgetMemory(const AddressRange& memory);

    /// Whether some memory is behind several tiles. reconcile() then shows each what the others have written.
    [[nodiscard]] bool hasAliases() const { return hasAliases_; }
    void reconcile();

private:
    using Tile = std::pair<const ImageStorage*, uint64_t>;

    void unbind(std::map<Tile, std::byte*>::iterator bound);

    ProcessMutex mutex_;
    std::map<Tile, std::byte*> memories_;
    std::map<std::byte*, std::vector<Tile>> tiles_;
    std::set<std::byte*> aliased_;
    std::atomic<bool> hasAliases_ = false;
};

} // namespace scoria
