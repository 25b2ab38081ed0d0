#include "icd/sparse.hpp"

#include "icd/buffer.hpp"
#include "icd/image/image.hpp"
#include "icd/shared_pages.hpp"

#include <sys/mman.h>

#include <system_error>

namespace scoria {
namespace {

void* mapUnbound(void* address, VkDeviceSize sizeBytes) {
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | (address != nullptr ? MAP_FIXED : 0);
    return mmap(address, sizeBytes, PROT_READ | PROT_WRITE, flags, -1, 0);
}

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

} // namespace

SparseRange::SparseRange(VkDeviceSize sizeBytes)
    : sizeBytes_(roundUp(sizeBytes, kSparseBlockBytes)),
      address_(static_cast<std::byte*>(mapUnbound(nullptr, sizeBytes_))) {
    if (address_ == MAP_FAILED) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
    }
}

SparseRange::~SparseRange() {
    munmap(address_, sizeBytes_);
}

void SparseBind::apply() const {
    std::byte* place = range->address() + offsetBytes;
    const bool isDone =
        memory != nullptr ? aliasSharedPages(memory, sizeBytes, place) : mapUnbound(place, sizeBytes) != MAP_FAILED;
    if (!isDone) {
        throw std::system_error(errno, std::generic_category(), "cannot bind sparse memory (see vm.max_map_count)");
    }
}

std::vector<SparseBind> sparseBindsOf(const VkBindSparseInfo& info) {
    if (info.imageBindCount != 0) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an image takes only opaque sparse binds");
    }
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
        add(Image::from(each.image)->sparseRange(), each);
    }
    return binds;
}

} // namespace scoria
