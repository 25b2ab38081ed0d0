// The address ranges of a device's buffers, for commands that are given a bare address and must know whether there is
// memory behind it. Safe to use from any thread.
#pragma once

#include "base/platform/fork_gate.hpp"
#include "scoria/function_ref.hpp"
#include "scoria/vulkan.hpp"

#include <set>

namespace scoria {

class BufferAddresses {
public:
    // Buffers may alias. `buffer` is what the Reporter knows one by.
    void add(const void* buffer, const std::byte* address, VkDeviceSize sizeBytes);
    void remove(const void* buffer, const std::byte* address, VkDeviceSize sizeBytes);

    /// Whether one buffer holds all these bytes.
    [[nodiscard]] bool holds(uintptr_t address, VkDeviceSize sizeBytes) const;
    void forEachBufferAt(const std::byte* address, FunctionRef<void(const void* buffer)> visit) const;
    /// Throws Error unless one holds them. `use` starts the message.
    void requireHeld(const char* use, const std::byte* address, VkDeviceSize sizeBytes) const;

private:
    struct Entry {
        uintptr_t address;
        VkDeviceSize sizeBytes;
        const void* buffer;

        auto operator<=>(const Entry&) const = default;
    };

    /// A forked child may destroy the buffers that it inherited.
    mutable ProcessMutex mutex_;
    std::multiset<Entry> entries_;
};

} // namespace scoria
