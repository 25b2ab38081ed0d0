#include "icd/memory/host_view.hpp"

#include "base/error.hpp"
#include "base/settings/log.hpp"

#include <algorithm>
#include <utility>

namespace scoria {
namespace {

/// Only what one side has changed moves, as only dirty cache lines would.
void moveChanges(const std::byte* from, std::byte* agreed, std::span<std::byte> to, uint64_t offsetBytes,
                 uint64_t sizeBytes) {
    const uint64_t first = std::min<uint64_t>(offsetBytes, to.size());
    const uint64_t end = first + std::min(sizeBytes, to.size() - first);
    constexpr uint64_t kLineBytes = 64;
    for (uint64_t line = first; line < end; line += kLineBytes) {
        const uint64_t count = std::min(kLineBytes, end - line);
        if (!std::equal(from + line, from + line + count, agreed + line)) {
            std::copy_n(from + line, count, agreed + line);
            std::copy_n(from + line, count, to.data() + line);
        }
    }
}

} // namespace

HostView::HostView(std::span<std::byte> device)
    : device_(device), host_(Pages::allocate(device.size())), agreed_(Pages::allocate(device.size())),
      reportIfNeverFreed_([this] {
          if (const std::string omission = takeOmission(); !omission.empty()) {
              logLine("strict: memory that was never freed is not coherent: " + omission);
          }
      }) {
    if (!host_ || !agreed_) {
        hasTold_ = true;
        throw Error(VK_ERROR_MEMORY_MAP_FAILED);
    }
    std::ranges::copy(device, host_.address());
    std::ranges::copy(device, agreed_.address());
}

void HostView::flush(uint64_t offsetBytes, uint64_t sizeBytes) {
    isEverFlushed_ = true;
    moveChanges(host_.address(), agreed_.address(), device_, offsetBytes, sizeBytes);
}

void HostView::invalidate(uint64_t offsetBytes, uint64_t sizeBytes) {
    isEverInvalidated_ = true;
    moveChanges(device_.data(), agreed_.address(), {host_.address(), device_.size()}, offsetBytes, sizeBytes);
}

std::string HostView::takeOmission() {
    if (std::exchange(hasTold_, true)) {
        return {};
    }
    const auto firstChange = [&](const std::byte* bytes) {
        return static_cast<size_t>(std::mismatch(bytes, bytes + device_.size(), agreed_.address()).first - bytes);
    };
    if (const size_t first = firstChange(host_.address()); first != device_.size()) {
        return "the host wrote to it at byte " + std::to_string(first) +
               ", and never called vkFlushMappedMemoryRanges for that";
    }
    // It is no fault: allocators map whole blocks, and the driver cannot see whether the host reads them.
    if (firstChange(device_.data()) != device_.size() && !isEverInvalidated_ && !isEverFlushed_) {
        logLine("note: the device wrote to mapped memory that is not coherent, and the host never called "
                "vkInvalidateMappedMemoryRanges, so it cannot have read the result there");
    }
    return {};
}

} // namespace scoria
