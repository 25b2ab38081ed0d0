// The one heap, which is the machine's memory, its memory types, and what can be shared with others.
#pragma once

#include "scoria/vulkan.hpp"

#include <atomic>
#include <optional>

namespace scoria {

/// The memory type of ordinary resources. Private pages fault in fastest, and may be huge.
inline constexpr uint32_t kPrivateMemoryType = 0;
/// The memory type of sparse resources, since only shared pages can appear at a second address.
inline constexpr uint32_t kSparseMemoryType = 1;
/// A second type for ordinary resources, which only a strict run has.
inline constexpr uint32_t kStrictMemoryType = 2;

/// In a strict run, the type of ordinary memory that is not coherent: the first for an even seed, and else the second.
std::optional<uint32_t> incoherentMemoryType();

/// Of every allocation, and enough for any resource that is not sparse.
inline constexpr VkDeviceSize kMemoryAlignment = 64;
inline constexpr VkDeviceSize kSparseBlockBytes = 64 << 10;

inline constexpr VkExternalMemoryHandleTypeFlags kHostHandleTypes =
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT |
    VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT;

VkDeviceSize heapSizeBytes();
/// The size of all the memory objects of the process, other than imported host pointers.
std::atomic<VkDeviceSize>& heapUsageBytes();

/// What a buffer or an image can do with external memory of this type. No features if it is not supported.
VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type, bool isSparse);

} // namespace scoria
