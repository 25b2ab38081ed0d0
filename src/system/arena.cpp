#include "src/system/arena.hpp"

#include <algorithm>
#include <utility>

namespace scoria {
namespace {

constexpr size_t kChunkBytes = size_t{32} << 10;

} // namespace

/// Its bytes follow it.
struct alignas(16) ChunkPool::Chunk {
    Chunk* next;
    size_t sizeBytes;
};

void ChunkPool::trim() {
    while (unused_ != nullptr) {
        ::operator delete(std::exchange(unused_, unused_->next));
    }
}

ChunkPool::Chunk* ChunkPool::take(size_t sizeBytes) {
    if (sizeBytes <= kChunkBytes && unused_ != nullptr) {
        return std::exchange(unused_, unused_->next);
    }
    sizeBytes = std::max(sizeBytes, kChunkBytes);
    return new (::operator new(sizeof(Chunk) + sizeBytes)) Chunk{nullptr, sizeBytes};
}

void ChunkPool::giveBack(Chunk* chunks) {
    while (chunks != nullptr) {
        Chunk* chunk = std::exchange(chunks, chunks->next);
        if (chunk->sizeBytes == kChunkBytes) {
            chunk->next = std::exchange(unused_, chunk);
        } else {
            ::operator delete(chunk);
        }
    }
}

void Arena::reset() {
    pool_.giveBack(std::exchange(chunks_, nullptr));
    next_ = nullptr;
    end_ = nullptr;
    prefetched_ = nullptr;
}

void Arena::grow(size_t sizeBytes) {
    ChunkPool::Chunk* chunk = pool_.take(sizeBytes);
    chunk->next = std::exchange(chunks_, chunk);
    next_ = reinterpret_cast<std::byte*>(chunk + 1);
    end_ = next_ + chunk->sizeBytes;
    prefetched_ = sizeBytes <= kChunkBytes ? next_ : end_;
    prefetchToWrite(pool_.unused_);
}

} // namespace scoria
