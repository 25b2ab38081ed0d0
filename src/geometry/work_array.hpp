// Arrays that a worker fills anew for each piece of work, and that routines touch in whole batches.
#pragma once

#include "scoria/limits.hpp"

#include <cstddef>
#include <vector>

namespace scoria {

constexpr uint32_t batchesFor(size_t count) {
    return static_cast<uint32_t>((count + kLanes - 1) / kLanes);
}

/// Makes room for `count` elements and three batches more, and never shrinks. Growing keeps the contents.
template <typename T>
T* makeRoom(std::vector<T>& array, size_t count) {
    if (array.size() < count + 3 * kLanes) {
        array.resize(count + count / 2 + 3 * kLanes);
    }
    return array.data();
}

} // namespace scoria
