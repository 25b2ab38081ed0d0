#include "icd/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

namespace scoria {
namespace {

constexpr VkDeviceSize kSmallestMappingBytes = 256 << 10;
constexpr VkDeviceSize kHugePageBytes = 2 << 20;
constexpr VkExternalMemoryHandleTypeFlags kHostHandleTypes =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT |
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT;

VkDeviceSize roundUp(VkDeviceSize value, VkDeviceSize alignment) {
    return (value + alignment - 1) & ~(alignment - 1);
}

/// Zeroed like a mapping, so that a program that reads memory before writing it still gets the same bits each run.
std::byte* allocateSmall(VkDeviceSize sizeBytes) {
    sizeBytes = roundUp(std::max<VkDeviceSize>(sizeBytes, 1), kMemoryAlignment);
    void* memory = std::aligned_alloc(kMemoryAlignment, sizeBytes);
    return memory != nullptr ? static_cast<std::byte*>(std::memset(memory, 0, sizeBytes)) : nullptr;
}

/// Pages are committed when they are first touched. Huge pages need an aligned start, so a larger range is cut down.
std::byte* mapLarge(VkDeviceSize sizeBytes) {
    const size_t keptBytes = roundUp(sizeBytes, sysconf(_SC_PAGESIZE));
    const size_t spareBytes = sizeBytes >= kHugePageBytes ? kHugePageBytes : 0;
    void* mapping = mmap(nullptr, keptBytes + spareBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return nullptr;
    }
    auto* start = static_cast<std::byte*>(mapping);
    if (spareBytes != 0) {
        const size_t skippedBytes = -reinterpret_cast<uintptr_t>(start) % kHugePageBytes;
        if (skippedBytes != 0) {
            munmap(start, skippedBytes);
        }
        start += skippedBytes;
        munmap(start + keptBytes, spareBytes - skippedBytes);
        madvise(start, keptBytes, MADV_HUGEPAGE);
    }
    return start;
}

} // namespace

DeviceMemory::DeviceMemory(const VkMemoryAllocateInfo& info) : sizeBytes_(info.allocationSize) {
    const auto* import = findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
    if (import != nullptr && import->handleType != 0) {
        source_ = Source::Imported;
        address_ = static_cast<std::byte*>(import->pHostPointer);
    } else if (sizeBytes_ < kSmallestMappingBytes) {
        address_ = allocateSmall(sizeBytes_);
    } else if (sizeBytes_ <= heapSizeBytes()) {
        source_ = Source::Mapping;
        address_ = mapLarge(sizeBytes_);
    }
    if (address_ == nullptr) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
    }
}

DeviceMemory::~DeviceMemory() {
    if (source_ == Source::Heap) {
        std::free(address_);
    } else if (source_ == Source::Mapping) {
        munmap(address_, sizeBytes_);
    }
}

VkDeviceSize heapSizeBytes() {
    static const auto sizeBytes = static_cast<VkDeviceSize>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
    return sizeBytes;
}

void writeMemoryRequirements(VkDeviceSize sizeBytes, VkMemoryRequirements2& requirements) {
    requirements.memoryRequirements = {sizeBytes, kMemoryAlignment, kAllMemoryTypes};
    if (auto* dedicated = findInChain<VkMemoryDedicatedRequirements>(requirements.pNext)) {
        dedicated->prefersDedicatedAllocation = VK_FALSE;
        dedicated->requiresDedicatedAllocation = VK_FALSE;
    }
}

void writeBindStatus(const void* chain) {
    if (const auto* status = findInChain<VkBindMemoryStatus>(chain)) {
        *status->pResult = VK_SUCCESS;
    }
}

VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type) {
    const VkExternalMemoryFeatureFlags features =
        (type & kHostHandleTypes) != 0 ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : 0;
    return {features, 0, type};
}

VkResult api::vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                               const VkAllocationCallbacks* callbacks, VkDeviceMemory* memory) {
    return createObject<DeviceMemory>(device, callbacks, memory, *info);
}

void api::vkFreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* callbacks) {
    destroyObject<DeviceMemory>(device, memory, callbacks);
}

VkResult api::vkMapMemory2(VkDevice /*device*/, const VkMemoryMapInfo* info, void** data) {
    *data = DeviceMemory::from(info->memory)->address() + info->offset;
    return VK_SUCCESS;
}

VkResult api::vkMapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                          VkMemoryMapFlags flags, void** data) {
    const VkMemoryMapInfo info = {.flags = flags, .memory = memory, .offset = offset, .size = size};
    return api::vkMapMemory2(device, &info, data);
}

void api::vkGetDeviceMemoryCommitment(VkDevice /*device*/, VkDeviceMemory memory, VkDeviceSize* committedBytes) {
    *committedBytes = DeviceMemory::from(memory)->sizeBytes();
}

VkResult api::vkGetMemoryHostPointerPropertiesEXT(VkDevice /*device*/, VkExternalMemoryHandleTypeFlagBits type,
                                                  const void* /*pointer*/,
                                                  VkMemoryHostPointerPropertiesEXT* properties) {
    properties->memoryTypeBits = kAllMemoryTypes;
    return (type & kHostHandleTypes) != 0 ? VK_SUCCESS : VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

void api::vkGetDeviceGroupPeerMemoryFeatures(VkDevice /*device*/, uint32_t /*heap*/, uint32_t /*localDevice*/,
                                             uint32_t /*remoteDevice*/, VkPeerMemoryFeatureFlags* features) {
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

uint64_t api::vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice /*device*/,
                                                    const VkDeviceMemoryOpaqueCaptureAddressInfo* /*info*/) {
    return 0;
}

// Memory is always mapped and coherent, so the rest have nothing to do.

void api::vkUnmapMemory(VkDevice /*device*/, VkDeviceMemory /*memory*/) {}

VkResult api::vkUnmapMemory2(VkDevice /*device*/, const VkMemoryUnmapInfo* /*info*/) {
    return VK_SUCCESS;
}

VkResult api::vkFlushMappedMemoryRanges(VkDevice /*device*/, uint32_t /*count*/,
                                        const VkMappedMemoryRange* /*ranges*/) {
    return VK_SUCCESS;
}

VkResult api::vkInvalidateMappedMemoryRanges(VkDevice /*device*/, uint32_t /*count*/,
                                             const VkMappedMemoryRange* /*ranges*/) {
    return VK_SUCCESS;
}

} // namespace scoria
