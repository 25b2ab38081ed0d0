// Arrays that a worker fills anew for each piece of work, and that routines touch in whole batches.
#pragma once

#include "scoria/limits.hpp"

#include <cstddef>
#include <new>
#include <vector>

namespace scoria {

constexpr uint32_t batchesFor(size_t count) {
    return static_cast<uint32_t>((count + kLanes - 1) / kLanes);
}

/// A vector that straddles two cache lines takes twice as long to store.
template <typename T>
struct LineAllocator {
    using value_type = T; // NOLINT(readability-identifier-naming): the standard library's name
    static constexpr std::align_val_t kLine{64};

    static T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kLine)); }
    static void deallocate(T* elements, size_t /*count*/) { operator delete(elements, kLine); }
    bool operator==(const LineAllocator&) const = default;
};

template <typename T>
using LineAlignedArray = std::vector<T, LineAllocator<T>>;

/// Makes room for `count` elements and three batches more, and never shrinks. Growing keeps the contents.
template <typename T, typename Allocator>
T* makeRoom(std::vector<T, Allocator>& array, size_t count) {
    if (array.size() < count + 3 * kLanes) {
        array.resize(count + count / 2 + 3 * kLanes);
    }
    return array.data();
}

} // namespace scoria
