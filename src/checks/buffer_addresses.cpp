#include "src/checks/buffer_addresses.hpp"

#include "base/error.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <span>

namespace scoria {
namespace {

/// Of all devices, since one may come to have the address of another.
std::atomic<uint64_t> removalCount = 0;

} // namespace

void BufferAddresses::add(const void* buffer, const std::byte* address, VkDeviceSize sizeBytes) {
    const std::scoped_lock lock(mutex_);
    entries_.insert({reinterpret_cast<uintptr_t>(address), sizeBytes, buffer});
}

void BufferAddresses::remove(const void* buffer, const std::byte* address, VkDeviceSize sizeBytes) {
    const std::scoped_lock lock(mutex_);
    const auto found = entries_.find({reinterpret_cast<uintptr_t>(address), sizeBytes, buffer});
    if (found != entries_.end()) {
        entries_.erase(found);
        ++removalCount;
    }
}

bool BufferAddresses::holds(uintptr_t address, VkDeviceSize sizeBytes) const {
    const auto isIn = [&](const Entry& entry) {
        const VkDeviceSize offset = address - entry.address;
        return offset <= entry.sizeBytes && sizeBytes <= entry.sizeBytes - offset;
    };
    // A checked shader asks about a few buffers all the time.
    thread_local struct {
        const BufferAddresses* owner;
        uint64_t removals;
        std::array<Entry, 4> entries;
        uint32_t count;
    } recent = {};
    if (recent.owner != this || recent.removals != removalCount) {
        recent = {this, removalCount};
    } else if (std::ranges::any_of(std::span(recent.entries).first(std::min(recent.count, 4U)), isIn)) {
        return true;
    }
    const std::scoped_lock lock(mutex_);
    // Unless buffers alias, the nearest one that starts at or below the address decides.
    const auto nearest = std::make_reverse_iterator(entries_.upper_bound({address, VK_WHOLE_SIZE, nullptr}));
    const auto found = std::find_if(nearest, entries_.rend(), isIn);
    if (found != entries_.rend()) {
        recent.entries[recent.count++ % recent.entries.size()] = *found;
    }
    return found != entries_.rend();
}

void BufferAddresses::forEachBufferAt(const std::byte* address, FunctionRef<void(const void*)> visit) const {
    const std::scoped_lock lock(mutex_);
    for (const Entry& entry : entries_) {
        if (reinterpret_cast<uintptr_t>(address) - entry.address < entry.sizeBytes) {
            visit(entry.buffer);
        }
    }
}

void BufferAddresses::requireHeld(const char* use, const std::byte* address, VkDeviceSize sizeBytes) const {
    const auto start = reinterpret_cast<uintptr_t>(address);
    if (sizeBytes != 0 && !holds(start, sizeBytes)) {
        char place[32];
        std::snprintf(place, sizeof place, "%#" PRIxPTR, start);
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, use + (" needs " + std::to_string(sizeBytes)) +
                                                        " bytes at device address " + place +
                                                        ", which no buffer holds");
    }
}

} // namespace scoria
