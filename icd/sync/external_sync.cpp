// Exporting and importing fences and semaphores by file descriptor. An opaque one refers to the payload itself, and a
// sync file is a copy of one pending signal.
#include "icd/device/queue.hpp"
#include "icd/sync/external_payloads.hpp"
#include "icd/sync/sync.hpp"

namespace scoria {
namespace {

enum class HandleType : uint8_t { Unsupported, Opaque, SyncFile };

HandleType handleTypeOf(VkExternalFenceHandleTypeFlagBits type) {
    switch (type) {
    case VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT: return HandleType::Opaque;
    case VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT: return HandleType::SyncFile;
    default: return HandleType::Unsupported;
    }
}

HandleType handleTypeOf(VkExternalSemaphoreHandleTypeFlagBits type, bool isBinary) {
    switch (type) {
    case VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT: return HandleType::Opaque;
    case VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT:
        return isBinary ? HandleType::SyncFile : HandleType::Unsupported;
    default: return HandleType::Unsupported;
    }
}

/// Only the kernel can make a true sync file, so this waits for the work and gives -1, which stands for one that is
/// signalled. The wait might never end if the work itself waits for the caller, and then a stand-in has to do.
FileDescriptor exportSyncFile(const Device& device, const TimelinePoint& point) {
    if (const auto* imported = dynamic_cast<const SyncFilePayload*>(point.payload.get())) {
        return point.isReached() ? FileDescriptor() : duplicate(imported->descriptor());
    }
    std::vector<Backlog> backlogs;
    for (const std::unique_ptr<Queue>& queue : device.queues()) {
        backlogs.push_back(queue->submissions.backlog());
    }
    const bool isSignalled = device.monitor().waitUnlessStalled([&] { return point.isReached(); }, backlogs);
    return isSignalled ? FileDescriptor() : createPollableSignal(point);
}

FileDescriptor exportPayload(VkDevice device, const PayloadHolder& holder, HandleType type) {
    const std::shared_ptr<Payload>& payload = holder.payload();
    if (type == HandleType::SyncFile) {
        return exportSyncFile(*Device::from(device), {payload, payload->target()});
    }
    const auto* shared = dynamic_cast<const SharedPayload*>(payload.get());
    if (type != HandleType::Opaque || shared == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "the fence or semaphore was not created to export this handle type");
    }
    return duplicate(shared->descriptor());
}

/// Only an import that succeeds takes the file descriptor from the application.
void importPayload(PayloadHolder& holder, PayloadKind kind, HandleType type, int descriptor, bool isTemporary) {
    if (type == HandleType::Opaque) {
        holder.import(std::make_shared<SharedPayload>(kind, descriptor), isTemporary);
    } else if (type != HandleType::SyncFile || !isTemporary) {
        throw Error(VK_ERROR_INVALID_EXTERNAL_HANDLE, "the fence or semaphore cannot import this handle type that way");
    } else if (descriptor == -1) {
        // This stands for a sync file that is already signalled.
        holder.import(std::make_shared<Payload>(1, 1), isTemporary);
    } else {
        holder.import(std::make_shared<SyncFilePayload>(descriptor), isTemporary);
    }
    const FileDescriptor taken(descriptor);
}

} // namespace

void api::vkGetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice /*physicalDevice*/,
                                                     const VkPhysicalDeviceExternalFenceInfo* info,
                                                     VkExternalFenceProperties* properties) {
    *properties = {properties->sType, properties->pNext};
    if (handleTypeOf(info->handleType) != HandleType::Unsupported) {
        properties->exportFromImportedHandleTypes = info->handleType;
        properties->compatibleHandleTypes = info->handleType;
        properties->externalFenceFeatures =
            VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT;
    }
}

VkResult api::vkGetFenceFdKHR(VkDevice device, const VkFenceGetFdInfoKHR* info, int* descriptor) {
    Fence& fence = *Fence::from(info->fence);
    const HandleType type = handleTypeOf(info->handleType);
    *descriptor = exportPayload(device, fence, type).release();
    if (type == HandleType::SyncFile) {
        fence.reset();
    }
    return VK_SUCCESS;
}

VkResult api::vkImportFenceFdKHR(VkDevice /*device*/, const VkImportFenceFdInfoKHR* info) {
    importPayload(*Fence::from(info->fence), PayloadKind::Fence, handleTypeOf(info->handleType), info->fd,
                  (info->flags & VK_FENCE_IMPORT_TEMPORARY_BIT) != 0);
    return VK_SUCCESS;
}

void api::vkGetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice /*physicalDevice*/,
                                                         const VkPhysicalDeviceExternalSemaphoreInfo* info,
                                                         VkExternalSemaphoreProperties* properties) {
    *properties = {properties->sType, properties->pNext};
    if (handleTypeOf(info->handleType, !asksForTimeline(info->pNext)) != HandleType::Unsupported) {
        properties->exportFromImportedHandleTypes = info->handleType;
        properties->compatibleHandleTypes = info->handleType;
        properties->externalSemaphoreFeatures =
            VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
    }
}

VkResult api::vkGetSemaphoreFdKHR(VkDevice device, const VkSemaphoreGetFdInfoKHR* info, int* descriptor) {
    Semaphore& semaphore = *Semaphore::from(info->semaphore);
    const HandleType type = handleTypeOf(info->handleType, semaphore.isBinary());
    *descriptor = exportPayload(device, semaphore, type).release();
    if (type == HandleType::SyncFile) {
        semaphore.addWait();
    }
    return VK_SUCCESS;
}

VkResult api::vkImportSemaphoreFdKHR(VkDevice /*device*/, const VkImportSemaphoreFdInfoKHR* info) {
    Semaphore& semaphore = *Semaphore::from(info->semaphore);
    importPayload(semaphore, semaphore.isBinary() ? PayloadKind::BinarySemaphore : PayloadKind::TimelineSemaphore,
                  handleTypeOf(info->handleType, semaphore.isBinary()), info->fd,
                  (info->flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT) != 0);
    return VK_SUCCESS;
}

} // namespace scoria
