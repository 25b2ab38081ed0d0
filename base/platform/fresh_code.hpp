// Makes it safe for one thread to run code that another has written. Pages::executable() cleans the caches, but an
// ARM64 core may still hold instructions that it fetched from the same address earlier, until it runs a barrier of its
// own.
#pragma once

#include <atomic>
#include <cstdint>

namespace scoria {

/// Construct it after the code is in place.
class FreshCode {
public:
#if defined(__aarch64__)
    /// A thread needs one barrier for all code up to the newest that it has met.
    void prepareThisThread() const {
        thread_local uint64_t newestMet = 0;
        if (number_ > newestMet) {
            asm volatile("isb" : : : "memory");
            newestMet = number_;
        }
    }

private:
    static inline std::atomic<uint64_t> count = 0;
    uint64_t number_ = ++count;
#else
    void prepareThisThread() const {}
#endif
};

} // namespace scoria
