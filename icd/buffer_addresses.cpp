#include "icd/buffer_addresses.hpp"

#include "icd/api.hpp"

#include <cinttypes>
#include <cstdio>

namespace scoria {

void BufferAddresses::add(const std::byte* address, VkDeviceSize sizeBytes) {
    const std::scoped_lock lock(mutex_);
    ranges_.emplace(reinterpret_cast<uintptr_t>(address), sizeBytes);
}

void BufferAddresses::remove(const std::byte* address, VkDeviceSize sizeBytes) {
    const std::scoped_lock lock(mutex_);
    if (const auto found = ranges_.find({reinterpret_cast<uintptr_t>(address), sizeBytes}); found != ranges_.end()) {
        ranges_.erase(found);
    }
}

void BufferAddresses::requireHeld(const char* use, const std::byte* address, VkDeviceSize sizeBytes) const {
    const auto start = reinterpret_cast<uintptr_t>(address);
    const auto holds = [&](const auto& range) {
        const VkDeviceSize offset = start - range.first;
        return offset <= range.second && sizeBytes <= range.second - offset;
    };
    const std::scoped_lock lock(mutex_);
    // Unless buffers alias, the nearest one that starts at or below the address decides.
    const auto nearest = std::make_reverse_iterator(ranges_.upper_bound({start, VK_WHOLE_SIZE}));
    if (sizeBytes != 0 && std::none_of(nearest, ranges_.rend(), holds)) {
        char place[32];
        std::snprintf(place, sizeof place, "%#" PRIxPTR, start);
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, use + (" needs " + std::to_string(sizeBytes)) +
                                                        " bytes at device address " + place +
                                                        ", which no buffer holds");
    }
}

} // namespace scoria
