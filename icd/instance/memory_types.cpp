#include "icd/instance/memory_types.hpp"

#include "base/platform/dma_buffer.hpp"
#include "base/platform/pages.hpp"
#include "base/settings/strict.hpp"

namespace scoria {

std::optional<uint32_t> incoherentMemoryType() {
    const StrictSettings strict = StrictSettings::fromEnvironment();
    return strict.isOn ? std::optional(strict.reverses() ? kStrictMemoryType : kPrivateMemoryType) : std::nullopt;
}

VkDeviceSize heapSizeBytes() {
    return physicalMemoryBytes();
}

std::atomic<VkDeviceSize>& heapUsageBytes() {
    static std::atomic<VkDeviceSize> usageBytes = 0;
    return usageBytes;
}

VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type, bool isSparse) {
    const bool isDmaBuffer = type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
    if (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT ||
        (isDmaBuffer && !isSparse && kernelOffersDmaBuffers())) {
        return {VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT, type, type};
    }
    const VkExternalMemoryFeatureFlags features =
        (type & kHostHandleTypes) != 0 && !isSparse ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : 0;
    return {features, 0, type};
}

} // namespace scoria
