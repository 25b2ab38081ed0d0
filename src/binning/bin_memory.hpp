// The memory that holds vertex and triangle records between the front end and the back end. It is one reserved range,
// so that a record is named by a 32-bit offset, and pages are committed only as they are first used.
#pragma once

#include "scoria/geometry_abi.hpp"

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace scoria {

class BinMemory {
public:
    static constexpr size_t kReservedBytes = size_t{1} << (32 - ScreenVertex::kRecordShift);

    /// Throws std::bad_alloc, as does everything here that allocates.
    BinMemory();
    ~BinMemory();
    BinMemory(const BinMemory&) = delete;
    BinMemory& operator=(const BinMemory&) = delete;

    template <typename T = std::byte>
    [[nodiscard]] T* at(uint32_t offset) const {
        return reinterpret_cast<T*>(base_ + offset);
    }

    /// Safe from any thread. No allocation is at offset zero.
    uint32_t allocate(size_t bytes);
    /// Counts memory that lies elsewhere, but is freed when this is.
    void charge(size_t bytes) { chargedBytes_.fetch_add(bytes, std::memory_order_relaxed); }
    [[nodiscard]] size_t usedBytes() const;
    void reset();

private:
    std::byte* base_;
    std::atomic<size_t> nextOffset_ = 0;
    std::atomic<size_t> chargedBytes_ = 0;
};

/// One thread's share of bin memory. Allocations are aligned to a cache line.
class BinAllocator {
public:
    explicit BinAllocator(BinMemory& memory) : memory_(memory) {}

    [[nodiscard]] BinMemory& memory() const { return memory_; }

    uint32_t allocate(size_t bytes);
    /// Shortens the allocation at `offset`, if nothing has been allocated since.
    void shrink(uint32_t offset, size_t bytes);
    void reset();

private:
    BinMemory& memory_;
    uint32_t latest_ = 0;
    uint32_t next_ = 0;
    uint32_t end_ = 0;
};

} // namespace scoria
