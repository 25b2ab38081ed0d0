#include "jit/spirv/module/stack_guard.hpp"

#include "base/platform/thread.hpp"

#include <cstdint>

namespace scoria::jit::spirv {
namespace {

constexpr uintptr_t kBorrowedBytes = 24 << 10;
/// Several times what the limits on nesting allow, even with a sanitizer's frames.
constexpr size_t kLargeStackBytes = 32 << 20;

struct StackExhausted {};

thread_local uintptr_t lowestFrame = 0;

uintptr_t currentFrame() {
    return reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
}

struct Borrowing {
    Borrowing() { lowestFrame = currentFrame() - kBorrowedBytes; }
    ~Borrowing() { lowestFrame = 0; }
};

} // namespace

void runWithEnoughStack(FunctionRef<void()> work) {
    try {
        const Borrowing borrowing;
        work();
    } catch (const StackExhausted&) {
        runOnOwnStack(kLargeStackBytes, work);
    }
}

void checkStack() {
    if (currentFrame() < lowestFrame) {
        throw StackExhausted();
    }
}

} // namespace scoria::jit::spirv
