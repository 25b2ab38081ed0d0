// The memory that holds vertex and triangle records between the front end and the back end. It is one range, so that a
// record is named by a 32-bit offset. The range starts small and moves as it grows, so an address in it lasts only
// until its thread next allocates or waits in the crew.
#pragma once

#include "base/platform/pages.hpp"
#include "scoria/geometry_abi.hpp"
#include "src/binning/crew.hpp"

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace scoria {

class BinMemory {
public:
    /// What an offset can reach.
    static constexpr size_t kLargestBytes = size_t{1} << (32 - ScreenVertex::kRecordShift);

    /// Only members of `crew` allocate. Throws std::bad_alloc, as does everything here that allocates.
    explicit BinMemory(Crew& crew);

    template <typename T = std::byte>
    [[nodiscard]] T* at(uint32_t offset) const {
        return reinterpret_cast<T*>(range_.address() + offset);
    }

    /// For the member that is in `chunk`. Gives zero, where no allocation is, if it would end past `lastBytes`.
    uint32_t allocate(size_t bytes, size_t lastBytes, uint32_t chunk);
    /// For a member between two chunks: stands still if another waits for the range to grow.
    void letGrow();
    /// Counts memory that lies elsewhere, but is freed when the bins are drawn.
    void charge(size_t bytes) { chargedBytes_.fetch_add(bytes, std::memory_order_relaxed); }
    [[nodiscard]] size_t usedBytes() const;
    void forgetCharges() { chargedBytes_ = 0; }
    /// Frees all but the first `keptBytes`.
    void rewind(size_t keptBytes);

private:
    [[nodiscard]] bool holds(size_t bytes) const;
    void grow(size_t bytes);

    Crew& crew_;
    Pages range_;
    std::atomic<bool> wantsToGrow_ = false;
    alignas(64) std::atomic<size_t> nextOffset_ = 0;
    std::atomic<size_t> chargedBytes_ = 0;
};

/// One thread's share of bin memory. Allocations are aligned to a cache line.
class BinAllocator {
public:
    explicit BinAllocator(BinMemory& memory) : memory_(memory) {}

    [[nodiscard]] BinMemory& memory() const { return memory_; }
    /// All that it has allocated lies before this.
    [[nodiscard]] uint32_t end() const { return end_; }
    [[nodiscard]] uint32_t chunk() const { return chunk_; }
    void beginChunk(uint32_t chunk) { chunk_ = chunk; }

    /// Whether it has room at hand for `bytes`.
    [[nodiscard]] bool has(size_t bytes) const { return bytes <= end_ - next_; }
    /// Takes room for `bytes` at least, unless that would end past `lastBytes`.
    bool refill(size_t bytes, size_t lastBytes);
    uint32_t allocate(size_t bytes);
    /// Shortens the allocation at `offset`, if nothing has been allocated since.
    void shrink(uint32_t offset, size_t bytes);
    void reset();

private:
    BinMemory& memory_;
    uint32_t chunk_ = 0;
    uint32_t latest_ = 0;
    uint32_t next_ = 0;
    uint32_t end_ = 0;
};

} // namespace scoria
