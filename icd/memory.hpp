// VkDeviceMemory. All of it is host memory, coherent and always mapped, and a device address is a host address.
#pragma once

#include "icd/object.hpp"
#include "scoria/fork_gate.hpp"
#include "scoria/function_ref.hpp"

namespace scoria {

class MovedBlocks;
class SharedMemory;

/// The memory type of ordinary resources. Private pages fault in fastest, and may be huge.
inline constexpr uint32_t kPrivateMemoryType = 0;
/// The memory type of sparse resources, since only shared pages can appear at a second address.
inline constexpr uint32_t kSparseMemoryType = 1;
/// Of every allocation, and enough for any resource that is not sparse.
inline constexpr VkDeviceSize kMemoryAlignment = 64;
inline constexpr VkDeviceSize kSparseBlockBytes = 64 << 10;

inline std::byte* hostAddress(VkDeviceAddress address) {
    return reinterpret_cast<std::byte*>(address);
}

/// `alignment` is a power of two.
constexpr VkDeviceSize roundUp(VkDeviceSize value, VkDeviceSize alignment) {
    return (value + alignment - 1) & ~(alignment - 1);
}

/// Starts as zeros, unless it is imported.
class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
public:
    explicit DeviceMemory(const VkMemoryAllocateInfo& info);
    ~DeviceMemory();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return sizeBytes_; }
    /// Throws Error unless the memory has all these bytes.
    [[nodiscard]] std::byte* addressOf(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes) const;
    /// Whether it has pages that are also those of the process that forked this one.
    [[nodiscard]] bool sharesWithAncestor() const;
    /// Where a sparse bind finds these bytes, which start at a block. Throws Error if they cannot have a second
    /// address.
    [[nodiscard]] std::byte* shareablePages(VkDeviceSize offsetBytes, VkDeviceSize sizeBytes);
    /// A new one, which the caller owns. Throws Error unless the memory was allocated for that.
    [[nodiscard]] int exportDescriptor() const;

private:
    enum class Source : uint8_t { Heap, PrivateMapping, SharedMapping, File, HostPointer };

    void allocate(const VkMemoryAllocateInfo& info);

    std::byte* address_ = nullptr;
    VkDeviceSize sizeBytes_;
    Source source_ = Source::Heap;
    Origin origin_;
    std::unique_ptr<SharedMemory> file_;
    std::unique_ptr<MovedBlocks> movedBlocks_;
};

/// The size of the one heap, which is the machine's memory.
VkDeviceSize heapSizeBytes();
/// The size of all the memory objects of the process, other than imported host pointers.
VkDeviceSize heapUsageBytes();

/// Fills in the requirements of a buffer or an image of this size, and the structures chained to them.
void writeMemoryRequirements(VkDeviceSize sizeBytes, bool isSparse, VkMemoryRequirements2& requirements);
/// Runs one bind of several, which may throw. Gives its result, and writes that to any VkBindMemoryStatus in `chain`.
VkResult tryBind(VkDevice device, const void* chain, FunctionRef<void()> bind);
/// What a buffer or an image can do with external memory of this type. No features if it is not supported.
VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type, bool isSparse);

} // namespace scoria
