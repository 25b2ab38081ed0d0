// The Scratch of routine.hpp.
#include "jit/runtime/routine.hpp"

namespace scoria::jit {

std::byte* Scratch::reserve(size_t bytes) {
    constexpr size_t kAlignment = 64;
    if (bytes > sizeBytes_) {
        memory_ = std::make_unique<std::byte[]>(bytes + kAlignment);
        sizeBytes_ = bytes;
    }
    return memory_.get() + (0 - reinterpret_cast<uintptr_t>(memory_.get())) % kAlignment;
}

} // namespace scoria::jit
