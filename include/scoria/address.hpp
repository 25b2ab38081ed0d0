// The application's memory as the driver reaches it. A device address is a host address.
#pragma once

#include "scoria/vulkan.hpp"

#include <cstddef>
#include <cstring>

namespace scoria {

inline std::byte* hostAddress(VkDeviceAddress address) {
    return reinterpret_cast<std::byte*>(address);
}

/// A value that need not be aligned.
template <typename T>
T readUnaligned(const void* address, uint64_t offsetBytes = 0) {
    T value;
    std::memcpy(&value, static_cast<const std::byte*>(address) + offsetBytes, sizeof(T));
    return value;
}

/// `alignment` is a power of two.
constexpr uint64_t roundUp(uint64_t value, uint64_t alignment) {
    return (value + alignment - 1) & ~(alignment - 1);
}

/// The addresses from `begin` up to, and not including, `end`.
struct AddressRange {
    uintptr_t begin = 0;
    uintptr_t end = 0;

    static AddressRange of(const void* address, uint64_t sizeBytes) {
        const auto first = reinterpret_cast<uintptr_t>(address);
        return {first, sizeBytes < UINTPTR_MAX - first ? first + sizeBytes : UINTPTR_MAX};
    }

    [[nodiscard]] bool isEmpty() const { return begin >= end; }
    /// For two that are not empty.
    [[nodiscard]] bool overlaps(const AddressRange& other) const { return begin < other.end && other.begin < end; }

    /// The smallest range that holds both.
    [[nodiscard]] AddressRange joinedWith(const AddressRange& other) const {
        if (isEmpty() || other.isEmpty()) {
            return isEmpty() ? other : *this;
        }
        return {begin < other.begin ? begin : other.begin, end > other.end ? end : other.end};
    }
};

inline constexpr AddressRange kAllMemory = {0, UINTPTR_MAX};

} // namespace scoria
