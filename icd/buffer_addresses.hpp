// The address ranges of a device's buffers, for commands that are given a bare address and must know whether there is
// memory behind it. Safe to use from any thread.
#pragma once

#include "scoria/fork_gate.hpp"
#include "scoria/vulkan.hpp"

#include <set>

namespace scoria {

class BufferAddresses {
public:
    // Buffers may alias, so a range counts as often as it was added.
    void add(const std::byte* address, VkDeviceSize sizeBytes);
    void remove(const std::byte* address, VkDeviceSize sizeBytes);

    /// Throws Error unless one buffer holds all these bytes. `use` starts the message.
    void requireHeld(const char* use, const std::byte* address, VkDeviceSize sizeBytes) const;

private:
    /// A forked child may destroy the buffers that it inherited.
    mutable ProcessMutex mutex_;
    std::multiset<std::pair<uintptr_t, VkDeviceSize>> ranges_;
};

const BufferAddresses& bufferAddressesOf(VkCommandBuffer commandBuffer);

} // namespace scoria
