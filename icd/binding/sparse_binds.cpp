#include "icd/binding/sparse_binds.hpp"

#include "icd/image/image.hpp"
#include "icd/memory/buffer.hpp"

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

} // namespace

void SparseBind::apply() const {
    const Pages& pages = range->pages();
    const bool isDone =
        memory != nullptr ? pages.alias(offsetBytes, {memory, sizeBytes}) : pages.reserveAnew(offsetBytes, sizeBytes);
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
