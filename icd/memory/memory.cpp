#include "icd/memory/memory.hpp"

#include "base/platform/dma_buffer.hpp"
#include "base/platform/shared_memory.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/host_view.hpp"
#include "icd/memory/moved_blocks.hpp"
#include "scoria/poison.hpp"
#include "src/engine/engine.hpp"
#include "src/inspect/inspector.hpp"

#include <cstdlib>
#include <cstring>
#include <mutex>

namespace scoria {
namespace {

constexpr VkDeviceSize kSmallestMappingBytes = 256 << 10;

/// Zeroed like a mapping, so that a program that reads memory before writing it still gets the same bits each run.
std::byte* allocateSmall(VkDeviceSize sizeBytes) {
    sizeBytes = roundUp(std::max<VkDeviceSize>(sizeBytes, 1), kMemoryAlignment);
    void* memory = std::aligned_alloc(kMemoryAlignment, sizeBytes);
    return memory != nullptr ? static_cast<std::byte*>(std::memset(memory, 0, sizeBytes)) : nullptr;
}

constexpr auto kDmaBuffer = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;

/// Only an import that succeeds takes the file descriptor from the application.
std::unique_ptr<SharedMemory> importFile(const VkImportMemoryFdInfoKHR& import, VkDeviceSize sizeBytes) {
    if (import.handleType != (sizeOfDmaBuffer(import.fd) ? kDmaBuffer : VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT)) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE,
                    "the file descriptor to import as memory is not of its handle type");
    }
    auto file = std::make_unique<SharedMemory>(import.fd, sizeBytes);
    const FileDescriptor taken(import.fd);
    return file;
}

VkResult forEachHostView(std::span<const VkMappedMemoryRange> ranges, void (HostView::*update)(uint64_t, uint64_t)) {
    for (const VkMappedMemoryRange& range : ranges) {
        if (HostView* view = DeviceMemory::from(range.memory)->hostView()) {
            (view->*update)(range.offset, range.size);
        }
    }
    return VK_SUCCESS;
}

} // namespace

DeviceMemory::DeviceMemory(const VkMemoryAllocateInfo& info, const StrictSettings& strict)
    : sizeBytes_(info.allocationSize) {
    const auto* pointer = findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
    const auto* file = findInChain<VkImportMemoryFdInfoKHR>(info.pNext);
    if (pointer != nullptr && pointer->handleType != 0) {
        source_ = Source::HostPointer;
        isImported_ = true;
        address_ = static_cast<std::byte*>(pointer->pHostPointer);
    } else if (file != nullptr && file->handleType != 0) {
        source_ = Source::File;
        isImported_ = true;
        file_ = importFile(*file, sizeBytes_);
        address_ = file_->address();
    } else if (sizeBytes_ <= heapSizeBytes()) {
        allocate(info);
    }
    if (address_ == nullptr) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY);
    }
    if (strict.isOn && !isImported_) {
        const auto* flags = findInChain<VkMemoryAllocateFlagsInfo>(info.pNext);
        if (flags == nullptr || (flags->flags & VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT) == 0) {
            std::fill_n(reinterpret_cast<uint32_t*>(address_), sizeBytes_ / 4,
                        poisonWord(Poison::FreshMemory, strict.seed));
        }
        isCoherent_ = source_ == Source::File || info.memoryTypeIndex != incoherentMemoryType();
    }
    origin_.note();
    heapUsageBytes() += source_ != Source::HostPointer ? sizeBytes_ : 0;
}

void DeviceMemory::allocate(const VkMemoryAllocateInfo& info) {
    const auto* exported = findInChain<VkExportMemoryAllocateInfo>(info.pNext);
    if (exported != nullptr && (exported->handleTypes & kDmaBuffer) != 0) {
        source_ = Source::File;
        const auto pageBytes = static_cast<size_t>(getpagesize());
        const size_t wholePages = (sizeBytes_ + pageBytes - 1) / pageBytes * pageBytes;
        const SharedMemory pages("scoria memory", wholePages);
        file_ = std::make_unique<SharedMemory>(createDmaBuffer(pages.descriptor(), wholePages).get(), sizeBytes_);
        address_ = file_->address();
    } else if (exported != nullptr && (exported->handleTypes & VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) != 0) {
        source_ = Source::File;
        file_ = std::make_unique<SharedMemory>("scoria memory", sizeBytes_);
        address_ = file_->address();
    } else if (info.memoryTypeIndex == kSparseMemoryType) {
        source_ = Source::SharedMapping;
        pages_ = Pages::share(sizeBytes_);
        address_ = pages_.address();
    } else if (sizeBytes_ < kSmallestMappingBytes) {
        address_ = allocateSmall(sizeBytes_);
    } else {
        source_ = Source::PrivateMapping;
        pages_ = Pages::allocate(sizeBytes_);
        address_ = pages_.address();
    }
}

DeviceMemory::~DeviceMemory() {
    heapUsageBytes() -= source_ != Source::HostPointer ? sizeBytes_ : 0;
    if (source_ == Source::Heap) {
        std::free(address_);
    }
}

std::byte* DeviceMemory::addressOf(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) const {
    requireRange("bytes of memory", offsetBytes, sizeBytes, sizeBytes_);
    return address_ + offsetBytes;
}

std::byte* DeviceMemory::map() {
    if (!isCoherent_ && hostView_ == nullptr) {
        hostView_ = std::make_unique<HostView>(std::span(address_, sizeBytes_));
    }
    return hostView_ != nullptr ? hostView_->address() : address_;
}

bool DeviceMemory::sharesWithAncestor() const {
    return origin_.isAncestor() && (source_ == Source::SharedMapping || movedBlocks_ != nullptr);
}

std::byte* DeviceMemory::shareablePages(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) {
    if (source_ == Source::SharedMapping || source_ == Source::File) {
        return address_ + offsetBytes;
    }
    if (source_ != Source::PrivateMapping) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "a sparse resource needs memory of type " + std::to_string(kSparseMemoryType));
    }
    // Two queues may bind the same memory at once.
    static ProcessMutex mutex;
    const std::scoped_lock lock(mutex);
    if (movedBlocks_ == nullptr) {
        movedBlocks_ = std::make_unique<MovedBlocks>(pages_);
    }
    return movedBlocks_->move(offsetBytes, sizeBytes);
}

int DeviceMemory::exportDescriptor() const {
    if (file_ == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "the memory was not allocated to export a file descriptor");
    }
    return duplicate(file_->descriptor()).release();
}

void writeMemoryRequirements(VkDeviceSize sizeBytes, bool isSparse, VkMemoryRequirements2& requirements) {
    if (isSparse) {
        requirements.memoryRequirements = {roundUp(sizeBytes, kSparseBlockBytes), kSparseBlockBytes,
                                           1U << kSparseMemoryType};
    } else {
        requirements.memoryRequirements = {sizeBytes, kMemoryAlignment,
                                           1U << kPrivateMemoryType |
                                               (incoherentMemoryType() ? 1U << kStrictMemoryType : 0)};
    }
    if (auto* dedicated = findInChain<VkMemoryDedicatedRequirements>(requirements.pNext)) {
        dedicated->prefersDedicatedAllocation = VK_FALSE;
        dedicated->requiresDedicatedAllocation = VK_FALSE;
    }
}

VkResult api::vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                               const VkAllocationCallbacks* callbacks, VkDeviceMemory* memory) {
    createObject<DeviceMemory>(device, callbacks, memory, *info, Device::from(device)->engine().strict);
    if (DeviceMemory::from(*memory)->isImported()) {
        Device::from(device)->engine().mayHaveAliases = true;
    }
    return VK_SUCCESS;
}

void api::vkFreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* callbacks) {
    if (const DeviceMemory* freed = DeviceMemory::from(memory)) {
        Device::from(device)->engine().sparseTiles.forgetMemory(AddressRange::of(freed->address(), freed->sizeBytes()));
        if (Inspector* inspector = Inspector::get()) {
            inspector->forgetMemory(AddressRange::of(freed->address(), freed->sizeBytes()));
        }
        if (const std::string omission = freed->hostView() != nullptr ? freed->hostView()->takeOmission() : "";
            !omission.empty()) {
            Reporter& reporter = Device::from(device)->engine().reporter;
            reporter.reportError("strict: memory " + reporter.nameOf(static_cast<const ObjectBase*>(freed)) +
                                 " is not coherent: " + omission);
        }
    }
    // To free shared pages would erase them for the other process too.
    if (memory != VK_NULL_HANDLE && !DeviceMemory::from(memory)->sharesWithAncestor()) {
        destroyObject<DeviceMemory>(device, memory, callbacks);
    }
}

VkResult api::vkMapMemory2(VkDevice /*device*/, const VkMemoryMapInfo* info, void** data) {
    DeviceMemory& memory = *DeviceMemory::from(info->memory);
    requireRange("bytes of memory", info->offset, 0, memory.sizeBytes());
    *data = memory.map() + info->offset;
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
    properties->memoryTypeBits = 1U << kPrivateMemoryType;
    return (type & kHostHandleTypes) != 0 ? VK_SUCCESS : VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

VkResult api::vkGetMemoryFdKHR(VkDevice /*device*/, const VkMemoryGetFdInfoKHR* info, int* descriptor) {
    *descriptor = DeviceMemory::from(info->memory)->exportDescriptor();
    return VK_SUCCESS;
}

VkResult api::vkGetMemoryFdPropertiesKHR(VkDevice /*device*/, VkExternalMemoryHandleTypeFlagBits type, int descriptor,
                                         VkMemoryFdPropertiesKHR* properties) {
    const bool isDmaBuffer = type == kDmaBuffer && sizeOfDmaBuffer(descriptor);
    properties->memoryTypeBits = isDmaBuffer ? 1U << kPrivateMemoryType : 0;
    return isDmaBuffer ? VK_SUCCESS : VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

// A priority says what to move to another heap first, and there is no other heap.
void api::vkSetDeviceMemoryPriorityEXT(VkDevice /*device*/, VkDeviceMemory /*memory*/, float /*priority*/) {}

void api::vkGetDeviceGroupPeerMemoryFeatures(VkDevice /*device*/, uint32_t /*heap*/, uint32_t /*localDevice*/,
                                             uint32_t /*remoteDevice*/, VkPeerMemoryFeatureFlags* features) {
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

uint64_t api::vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice /*device*/,
                                                    const VkDeviceMemoryOpaqueCaptureAddressInfo* /*info*/) {
    return 0;
}

// Memory stays mapped, and outside a strict run it is coherent.

void api::vkUnmapMemory(VkDevice /*device*/, VkDeviceMemory /*memory*/) {}

VkResult api::vkUnmapMemory2(VkDevice /*device*/, const VkMemoryUnmapInfo* /*info*/) {
    return VK_SUCCESS;
}

VkResult api::vkFlushMappedMemoryRanges(VkDevice /*device*/, uint32_t count, const VkMappedMemoryRange* ranges) {
    return forEachHostView({ranges, count}, &HostView::flush);
}

VkResult api::vkInvalidateMappedMemoryRanges(VkDevice /*device*/, uint32_t count, const VkMappedMemoryRange* ranges) {
    return forEachHostView({ranges, count}, &HostView::invalidate);
}

} // namespace scoria
