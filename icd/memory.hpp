// VkDeviceMemory. There is one memory type: host memory, coherent and always mapped. A device address is a host
// address.
#pragma once

#include "icd/object.hpp"

namespace scoria {

inline constexpr uint32_t kAllMemoryTypes = 1;
/// Of every allocation, and enough for any resource.
inline constexpr VkDeviceSize kMemoryAlignment = 64;

inline std::byte* hostAddress(VkDeviceAddress address) {
    return reinterpret_cast<std::byte*>(address);
}

class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
public:
    explicit DeviceMemory(const VkMemoryAllocateInfo& info);
    ~DeviceMemory();

    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return sizeBytes_; }

private:
    enum class Source : uint8_t { Heap, Mapping, Imported };

    std::byte* address_ = nullptr;
    VkDeviceSize sizeBytes_;
    Source source_ = Source::Heap;
};

/// The size of the one heap, which is the machine's memory.
VkDeviceSize heapSizeBytes();

/// Fills in the requirements of a buffer or an image of this size, and the structures chained to them.
void writeMemoryRequirements(VkDeviceSize sizeBytes, VkMemoryRequirements2& requirements);
/// Reports success through the VkBindMemoryStatus in the chain of a bind, if it has one.
void writeBindStatus(const void* chain);
/// What a buffer or an image can do with external memory of this type. No features if it is not supported.
VkExternalMemoryProperties externalMemoryProperties(VkExternalMemoryHandleTypeFlagBits type);

} // namespace scoria
