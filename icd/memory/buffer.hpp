// VkBuffer, which is no more than an address range. Commands that name a buffer turn it into one at the door.
#pragma once

#include "icd/memory/memory.hpp"

namespace scoria {

class Device;
class SparseRange;

class Buffer : public Object<Buffer, VkBuffer> {
public:
    Buffer(Device& device, const VkBufferCreateInfo& info);
    ~Buffer();

    void bind(std::byte* address);
    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] VkDeviceSize sizeBytes() const { return sizeBytes_; }
    /// Null unless the buffer is sparse.
    [[nodiscard]] const std::shared_ptr<const SparseRange>& sparseRange() const { return sparseRange_; }

private:
    Device& device_;
    std::byte* address_ = nullptr;
    VkDeviceSize sizeBytes_;
    std::shared_ptr<const SparseRange> sparseRange_;
};

/// Part of a buffer, cut to fit inside it. A null buffer, or one with no memory, gives the null range.
inline VkDeviceAddressRangeKHR bufferRange(VkBuffer handle, VkDeviceSize offset, VkDeviceSize size = VK_WHOLE_SIZE) {
    const Buffer* buffer = Buffer::from(handle);
    if (buffer == nullptr || buffer->address() == nullptr || offset > buffer->sizeBytes()) {
        return {};
    }
    return {reinterpret_cast<VkDeviceAddress>(buffer->address() + offset),
            std::min(size, buffer->sizeBytes() - offset)};
}

inline VkStridedDeviceAddressRangeKHR withStride(const VkDeviceAddressRangeKHR& range, VkDeviceSize strideBytes) {
    return {range.address, range.size, strideBytes};
}

} // namespace scoria
