#include "jit/spirv/stack_guard.hpp"

#include "scoria/thread.hpp"

#include <pthread.h>

#include <cstdint>
#include <exception>
#include <new>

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

struct Job {
    FunctionRef<void()> work;
    std::exception_ptr failure = nullptr;
};

void* runJob(void* argument) {
    Job& job = *static_cast<Job*>(argument);
    try {
        job.work();
    } catch (...) {
        job.failure = std::current_exception();
    }
    return nullptr;
}

void runOnLargeStack(FunctionRef<void()> work) {
    Job job = {work};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kLargeStackBytes);
    pthread_t thread;
    int error = 0;
    {
        const BlockedSignals blocked;
        error = pthread_create(&thread, &attributes, runJob, &job);
    }
    pthread_attr_destroy(&attributes);
    if (error != 0) {
        throw std::bad_alloc();
    }
    pthread_join(thread, nullptr);
    if (job.failure) {
        std::rethrow_exception(job.failure);
    }
}

} // namespace

void runWithEnoughStack(FunctionRef<void()> work) {
    try {
        const Borrowing borrowing;
        work();
    } catch (const StackExhausted&) {
        runOnLargeStack(work);
    }
}

void checkStack() {
    if (currentFrame() < lowestFrame) {
        throw StackExhausted();
    }
}

} // namespace scoria::jit::spirv
