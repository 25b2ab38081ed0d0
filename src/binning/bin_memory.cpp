#include "src/binning/bin_memory.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace scoria {
namespace {

constexpr size_t kLineBytes = 64;
constexpr size_t kSlabBytes = 512 << 10;
/// Small passes stay in the first pages, and so never pay for clearing a huge one.
constexpr size_t kSmallPagesBytes = 2 << 20;

size_t wholeLines(size_t bytes) {
    return (bytes + kLineBytes - 1) & ~(kLineBytes - 1);
}

} // namespace

BinMemory::BinMemory() {
    void* range =
        mmap(nullptr, kReservedBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (range == MAP_FAILED) {
        throw std::bad_alloc();
    }
    base_ = static_cast<std::byte*>(range);
    madvise(base_ + kSmallPagesBytes, kReservedBytes - kSmallPagesBytes, MADV_HUGEPAGE);
    reset();
}

BinMemory::~BinMemory() {
    munmap(base_, kReservedBytes);
}

uint32_t BinMemory::allocate(size_t bytes) {
    const size_t offset = nextOffset_.fetch_add(bytes, std::memory_order_relaxed);
    if (offset + bytes > kReservedBytes) {
        throw std::bad_alloc();
    }
    return static_cast<uint32_t>(offset);
}

size_t BinMemory::usedBytes() const {
    return nextOffset_.load(std::memory_order_relaxed) + chargedBytes_.load(std::memory_order_relaxed);
}

void BinMemory::reset() {
    nextOffset_ = kLineBytes;
    chargedBytes_ = 0;
}

uint32_t BinAllocator::allocate(size_t bytes) {
    bytes = wholeLines(bytes);
    if (bytes > end_ - next_) {
        const size_t slabBytes = std::max(bytes, kSlabBytes);
        next_ = memory_.allocate(slabBytes);
        end_ = static_cast<uint32_t>(next_ + slabBytes);
    }
    latest_ = next_;
    next_ += static_cast<uint32_t>(bytes);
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
