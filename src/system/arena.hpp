// The memory of command buffers: a bump allocator over chunks that a pool recycles, so that recording in a steady
// state never reaches the heap. Neither class is safe to use from two threads at once.
#pragma once

#include "base/platform/prefetch.hpp"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

namespace scoria {

class ChunkPool {
public:
    ChunkPool() = default;
    ChunkPool(const ChunkPool&) = delete;
    ChunkPool& operator=(const ChunkPool&) = delete;
    ~ChunkPool() { trim(); }

    /// Gives the unused chunks back to the system.
    void trim();

private:
    friend class Arena;
    struct Chunk;

    Chunk* take(size_t sizeBytes);
    void giveBack(Chunk* chunks);

    Chunk* unused_ = nullptr;
};

/// What it holds stays in place until reset(), and is never destroyed.
class Arena {
public:
    explicit Arena(ChunkPool& pool) : pool_(pool) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena() { reset(); }

    void reset();

    /// Uninitialised room for `count` values.
    template <typename T>
    T* allocate(size_t count = 1) {
        static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
        const size_t sizeBytes = (count * sizeof(T) + kAlignment - 1) & ~(kAlignment - 1);
        if (sizeBytes > static_cast<size_t>(end_ - next_)) {
            grow(sizeBytes);
        }
        void* room = next_;
        next_ += sizeBytes;
        // Other cores read these lines last. A store that has to wait for one holds up the loads behind it.
        for (std::byte* const wanted = next_ + std::min(end_ - next_, kPrefetchBytes); prefetched_ < wanted;
             prefetched_ += kLineBytes) {
            prefetchToWrite(prefetched_);
        }
        return static_cast<T*>(room);
    }

    template <typename T>
    T* copy(const T& value) {
        return new (allocate<T>()) T(value);
    }

    template <typename T, size_t Extent>
    std::span<std::remove_const_t<T>> copyAll(std::span<T, Extent> values) {
        auto* copies = allocate<std::remove_const_t<T>>(values.size());
        std::uninitialized_copy(values.begin(), values.end(), copies);
        return {copies, values.size()};
    }

private:
    static constexpr size_t kAlignment = 16;
    static constexpr size_t kLineBytes = 64;
    static constexpr ptrdiff_t kPrefetchBytes = 2048;

    void grow(size_t sizeBytes);

    ChunkPool& pool_;
    ChunkPool::Chunk* chunks_ = nullptr;
    std::byte* next_ = nullptr;
    std::byte* end_ = nullptr;
    std::byte* prefetched_ = nullptr;
};

} // namespace scoria
