// Short forms of the bind commands, index data of each width, and buffers that cannot be over-read.
#pragma once

#include "support/gpu.hpp"

namespace scoria::test {

/// vkCmdBindVertexBuffers2 for one binding. Without a size or a stride, that array is null.
void bindVertexBuffer2(VkCommandBuffer commands, uint32_t binding, VkBuffer buffer, VkDeviceSize offset,
                       std::optional<VkDeviceSize> size, std::optional<VkDeviceSize> stride = {});

// These need Api::Recent.
/// vkCmdBindVertexBuffers3KHR for one binding. Without a stride, setStride is false.
void bindVertexRange(const Gpu& gpu, VkCommandBuffer commands, uint32_t binding, VkDeviceAddressRangeKHR range,
                     std::optional<VkDeviceSize> stride = {});
void bindIndexBuffer2(const Gpu& gpu, VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                      VkIndexType type);
void bindIndexRange(const Gpu& gpu, VkCommandBuffer commands, VkDeviceAddressRangeKHR range, VkIndexType type);

/// Every Buffer is a storage buffer too, and the address commands ask to be told.
constexpr VkAddressCommandFlagsKHR kAddressFlags = VK_ADDRESS_COMMAND_STORAGE_BUFFER_USAGE_BIT_KHR;

/// It is cut down to the restart value of whichever width it is stored in.
constexpr uint32_t kRestart = UINT32_MAX;

/// For a width of 1, 2 or 4 bytes.
VkIndexType indexType(uint32_t widthBytes);
std::vector<std::byte> packIndices(const std::vector<uint32_t>& indices, uint32_t widthBytes);

/// A buffer of one page, between two that cannot be touched. Reading one byte past either end kills the process.
class GuardedBuffer {
public:
    explicit GuardedBuffer(const Gpu& gpu);

    const Buffer& operator*() const { return buffer_; }
    const Buffer* operator->() const { return &buffer_; }

    /// Copies `items` to the very end of the buffer, and gives their offset.
    template <typename Item>
    VkDeviceSize placeLast(const std::vector<Item>& items) const {
        const size_t sizeBytes = items.size() * sizeof(Item);
        std::memcpy(buffer_.as<std::byte>().last(sizeBytes).data(), items.data(), sizeBytes);
        return buffer_.size() - sizeBytes;
    }

private:
    Owned<std::byte*> pages_;
    Buffer buffer_;
};

} // namespace scoria::test
