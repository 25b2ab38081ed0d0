#include "src/compute/tally.hpp"

#include <atomic>

namespace scoria {
namespace {

constexpr uint64_t kMaxWords = 1 << 18;
constexpr uint64_t kMinInvocations = 4096;

size_t wordsToCopy(AddressRange buffer, uint64_t invocationCount, uint32_t threadCount) {
    const uint64_t count = (buffer.end - buffer.begin) / sizeof(uint32_t);
    const bool repays =
        invocationCount >= kMinInvocations && count <= kMaxWords && count * threadCount <= invocationCount;
    return repays && buffer.begin % sizeof(uint32_t) == 0 ? count : 0;
}

} // namespace

Tally::Tally(AddressRange buffer, uint64_t invocationCount, uint32_t threadCount)
    : words_(reinterpret_cast<uint32_t*>(buffer.begin)), wordCount_(wordsToCopy(buffer, invocationCount, threadCount)),
      copies_(wordCount_ != 0 ? threadCount : 0) {}

void Tally::addToBuffer() {
    copies_.forEach([&](const std::vector<uint32_t>& copy) {
        for (size_t i = 0; i < wordCount_; ++i) {
            // Another dispatch may be counting into the same buffer.
            if (copy[i] != 0) {
                std::atomic_ref(words_[i]).fetch_add(copy[i], std::memory_order_relaxed);
            }
        }
    });
}

} // namespace scoria
