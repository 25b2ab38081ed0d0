#include "src/binning/bin_memory.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

namespace scoria {
namespace {

constexpr size_t kLineBytes = 64;
constexpr size_t kSlabBytes = 512 << 10;
/// Small passes stay in the first pages, and so never pay for clearing a huge one.
constexpr size_t kSmallPagesBytes = 2 << 20;
/// Growing copies the records, so the steps are few: 2, 16, 128 and 512 MiB.
constexpr size_t kGrowthFactor = 8;
/// A routine may load a whole vector from the last word of a record, or the words that only a smooth line has.
constexpr size_t kSpareBytes = 4096;

size_t wholeLines(size_t bytes) {
    return (bytes + kLineBytes - 1) & ~(kLineBytes - 1);
}

Pages reserveRange(size_t bytes) {
    Pages range = Pages::reserve(bytes);
    if (!range) {
        throw std::bad_alloc();
    }
    range.preferHugePagesFrom(kSmallPagesBytes);
    return range;
}

} // namespace

BinMemory::BinMemory(Crew& crew) : crew_(crew), range_(reserveRange(kSmallPagesBytes)) {
    rewind(0);
}

bool BinMemory::holds(size_t bytes) const {
    return bytes + kSpareBytes <= range_.sizeBytes();
}

uint32_t BinMemory::allocate(size_t bytes, size_t lastBytes, uint32_t chunk) {
    for (;;) {
        size_t offset = nextOffset_.load(std::memory_order_relaxed);
        const size_t end = offset + bytes;
        if (end > lastBytes) {
            return 0;
        }
        if (!holds(end)) {
            wantsToGrow_ = true;
            crew_.waitUntil(chunk, [&](Crew::Standing standing) {
                if (standing.isAlone && !holds(end)) {
                    grow(end);
                }
                return holds(end);
            });
        } else if (nextOffset_.compare_exchange_weak(offset, end, std::memory_order_relaxed)) {
            return static_cast<uint32_t>(offset);
        }
    }
}

void BinMemory::grow(size_t bytes) {
    size_t newBytes = range_.sizeBytes();
    while (newBytes < bytes + kSpareBytes) {
        if (newBytes == kLargestBytes) {
            throw std::bad_alloc();
        }
        newBytes = std::min(newBytes * kGrowthFactor, kLargestBytes);
    }
    Pages larger = reserveRange(newBytes);
    std::memcpy(larger.address(), range_.address(), nextOffset_);
    range_ = std::move(larger);
    wantsToGrow_ = false;
}

void BinMemory::letGrow() {
    if (wantsToGrow_.load(std::memory_order_relaxed)) {
        crew_.waitUntil(Crew::kNoChunk, [&](Crew::Standing) { return !wantsToGrow_; });
    }
}

size_t BinMemory::usedBytes() const {
    return nextOffset_.load(std::memory_order_relaxed) + chargedBytes_.load(std::memory_order_relaxed);
}

void BinMemory::rewind(size_t keptBytes) {
    nextOffset_ = std::max(keptBytes, kLineBytes);
}

bool BinAllocator::refill(size_t bytes, size_t lastBytes) {
    const size_t slabBytes = std::max(wholeLines(bytes), kSlabBytes);
    const uint32_t slab = memory_.allocate(slabBytes, lastBytes, chunk_);
    if (slab != 0) {
        latest_ = 0;
        next_ = slab;
        end_ = static_cast<uint32_t>(slab + slabBytes);
    }
    return slab != 0;
}

uint32_t BinAllocator::allocate(size_t bytes) {
    if (!has(bytes)) {
        refill(bytes, SIZE_MAX);
    }
    latest_ = next_;
    next_ += static_cast<uint32_t>(wholeLines(bytes));
    return latest_;
}

void BinAllocator::shrink(uint32_t offset, size_t bytes) {
    if (offset == latest_) {
        next_ = static_cast<uint32_t>(offset + wholeLines(bytes));
    }
}

void BinAllocator::reset() {
    latest_ = 0;
    next_ = 0;
    end_ = 0;
}

} // namespace scoria
