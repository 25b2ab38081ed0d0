// How threads wait for each other. None ever yields: on a busy machine a thread that yields loses its time slice, while
// one that sleeps is run as soon as it is woken. std::atomic::wait() yields, so it is not used where time matters.
#pragma once

#include "scoria/function_ref.hpp"

#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>

namespace scoria {

/// Spins for about as long as it would take to sleep and be woken, and says whether `isReady` came true. A thread
/// whose spins keep failing, as when the one that it waits for needs its core, spins only now and then.
bool pollBriefly(FunctionRef<bool()> isReady);

/// Tells waiting threads that something has changed. It costs no system call while none sleeps.
class Bell {
public:
    /// A waiter listens, then looks for what it wants, and then waits for the next ring.
    [[nodiscard]] uint32_t listen() const { return rings_; }
    void ring();
    /// For waiters that all want the same thing, of which one more has come.
    void ringForOne();
    void awaitRing(uint32_t heard);

    void waitUntil(FunctionRef<bool()> isReady);

private:
    void wake(int count);

    std::atomic<uint32_t> rings_ = 0;
    std::atomic<uint32_t> sleeperCount_ = 0;
};

/// For a lock that is held for a few instructions. It spins a little before it sleeps.
class BriefMutex {
public:
    void lock();
    void unlock() { mutex_.unlock(); }

private:
    std::mutex mutex_;
};

// A Bell for a word that other processes map too.
void ringShared(std::atomic<uint32_t>& rings);
void awaitSharedRing(std::atomic<uint32_t>& rings, uint32_t heard, std::chrono::seconds timeout);

} // namespace scoria
