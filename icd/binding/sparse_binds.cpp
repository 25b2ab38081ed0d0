#include "icd/binding/sparse_binds.hpp"

#include "icd/image/image.hpp"
#include "icd/memory/buffer.hpp"

#include <numeric>
#include <system_error>

namespace scoria {
namespace {

SparseBind lower(const std::shared_ptr<const SparseRange>& range, const VkSparseMemoryBind& bind) {
    if (range == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a sparse bind names a resource that is not sparse");
    }
    requireRange("bytes of a sparse resource", bind.resourceOffset, bind.size, range->sizeBytes());
    DeviceMemory* memory = DeviceMemory::from(bind.memory);
    if (bind.size == 0 ||
        (bind.resourceOffset | (memory != nullptr ? bind.memoryOffset : 0)) % kSparseBlockBytes != 0) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a sparse bind is empty, or does not start at a block");
    }
    if (memory == nullptr) {
        return {range, bind.resourceOffset, bind.size, nullptr};
    }
    requireRange("bytes of memory", bind.memoryOffset, bind.size, memory->sizeBytes());
    return {range, bind.resourceOffset, bind.size, memory->shareablePages(bind.memoryOffset, bind.size)};
}

void addTiles(std::vector<SparseBind>& binds, const Image& image, std::span<const uint64_t> tiles,
              VkDeviceMemory handle, VkDeviceSize offsetBytes) {
    const DeviceMemory* memory = DeviceMemory::from(handle);
    for (const uint64_t tile : tiles) {
        binds.push_back({.memory = memory != nullptr ? memory->addressOf(offsetBytes, kSparseTileBytes) : nullptr,
                         .image = &image.storage(),
                         .tile = tile});
        offsetBytes += kSparseTileBytes;
    }
}

void addOpaqueTiles(std::vector<SparseBind>& binds, const Image& image, const VkSparseMemoryBind& bind) {
    requireRange("bytes of a sparse resource", bind.resourceOffset, bind.size, image.sizeBytes());
    std::vector<uint64_t> tiles(roundUp(bind.size, kSparseTileBytes) / kSparseTileBytes);
    std::iota(tiles.begin(), tiles.end(), bind.resourceOffset / kSparseTileBytes);
    addTiles(binds, image, tiles, bind.memory, bind.memoryOffset);
}

} // namespace

void SparseBind::apply(SparseTiles& tiles) const {
    if (image != nullptr) {
        tiles.bind(*image, tile, memory);
        return;
    }
    const Pages& pages = range->pages();
    const bool isDone =
        memory != nullptr ? pages.alias(offsetBytes, {memory, sizeBytes}) : pages.reserveAnew(offsetBytes, sizeBytes);
    if (!isDone) {
        throw std::system_error(errno, std::generic_category(), "cannot bind sparse memory (see vm.max_map_count)");
    }
}

std::vector<SparseBind> sparseBindsOf(const VkBindSparseInfo& info) {
    std::vector<SparseBind> binds;
    const auto add = [&](const std::shared_ptr<const SparseRange>& range, const auto& given) {
        for (const VkSparseMemoryBind& bind : std::span(given.pBinds, given.bindCount)) {
            binds.push_back(lower(range, bind));
        }
    };
    for (const VkSparseBufferMemoryBindInfo& each : std::span(info.pBufferBinds, info.bufferBindCount)) {
        add(Buffer::from(each.buffer)->sparseRange(), each);
    }
    for (const VkSparseImageOpaqueMemoryBindInfo& each : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
        const Image& image = *Image::from(each.image);
        if (!image.storage().shape().tellsResidency) {
            add(image.sparseRange(), each);
            continue;
        }
        for (const VkSparseMemoryBind& bind : std::span(each.pBinds, each.bindCount)) {
            addOpaqueTiles(binds, image, bind);
        }
    }
    for (const VkSparseImageMemoryBindInfo& each : std::span(info.pImageBinds, info.imageBindCount)) {
        const Image& image = *Image::from(each.image);
        if (!image.storage().shape().tellsResidency) {
            throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an image with no sparse residency takes only opaque binds");
        }
        const TileNumbers numbers(image.storage());
        for (const VkSparseImageMemoryBind& bind : std::span(each.pBinds, each.bindCount)) {
            addTiles(binds, image, numbers.within(bind.subresource, bind.offset, bind.extent), bind.memory,
                     bind.memoryOffset);
        }
    }
    return binds;
}

} // namespace scoria
