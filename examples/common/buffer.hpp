// A buffer that is always mapped, and that may be put to any use.
#pragma once

#include "common/device.hpp"

#include <cstddef>
#include <span>

namespace scoria::harness {

class Buffer {
public:
    /// Filled with zeros. `moreUsage` is for the uses that need an extension, and may have bits of VkBufferUsageFlags2.
    Buffer(const Device& device, VkDeviceSize sizeBytes, VkFlags64 moreUsage = 0);

    template <typename Item>
    Buffer(const Device& device, const std::vector<Item>& items) : Buffer(device, items.size() * sizeof(Item)) {
        std::memcpy(bytes_.data(), items.data(), bytes_.size());
    }

    /// A buffer over whole pages of the caller's memory, which must outlive it. Needs VK_EXT_external_memory_host.
    Buffer(const Device& device, std::span<std::byte> pages);

    operator VkBuffer() const { return buffer_; }
    /// The handle as an array of one.
    const VkBuffer* pointer() const { return buffer_.pointer(); }
    VkDeviceAddress address() const;
    VkDeviceSize size() const { return bytes_.size(); }

    template <typename Item>
    std::span<Item> as() const {
        return {reinterpret_cast<Item*>(bytes_.data()), bytes_.size() / sizeof(Item)};
    }

    template <typename Item>
    std::vector<Item> read() const {
        return {as<Item>().begin(), as<Item>().end()};
    }

private:
    void create(const Device& device, VkDeviceSize sizeBytes, VkFlags64 moreUsage,
                const VkImportMemoryHostPointerInfoEXT* import);

    VkDevice device_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkBuffer> buffer_;
    std::span<std::byte> bytes_;
};

inline void bindVertexBuffer(VkCommandBuffer commands, uint32_t binding, VkBuffer buffer, VkDeviceSize offset = 0) {
    vkCmdBindVertexBuffers(commands, binding, 1, &buffer, &offset);
}

} // namespace scoria::harness
