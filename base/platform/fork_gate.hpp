// Keeps the process fit to be forked. A child has only the thread that forked, so a lock that another thread held stays
// held there. fork() therefore waits until no other thread is amid state that a child's own instance would use too:
// LLVM's, oneTBB's, or the driver's statics. State that belongs to one instance or device needs none of this.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

namespace scoria {

/// While one lives, fork() in any other thread waits. They nest, and wait only for a fork that has begun to copy the
/// process, so they impose no lock order. Nothing inside one may wait for a shader, or for awaitFork().
class ForkDelay {
public:
    ForkDelay() { begin(); }
    ~ForkDelay() { end(); }
    ForkDelay(const ForkDelay&) = delete;
    ForkDelay& operator=(const ForkDelay&) = delete;

    static void begin();
    static void end();
};

/// Suspends this thread's delays, for long work that a library calls back while it holds no lock.
class ForkAllowance {
public:
    ForkAllowance();
    ~ForkAllowance();
    ForkAllowance(const ForkAllowance&) = delete;
    ForkAllowance& operator=(const ForkAllowance&) = delete;

private:
    uint32_t suspended_;
};

/// The mutex for state of the whole process. No child finds it locked.
class ProcessMutex {
public:
    void lock() {
        ForkDelay::begin();
        mutex_.lock();
    }
    void unlock() {
        mutex_.unlock();
        ForkDelay::end();
    }

private:
    std::mutex mutex_;
};

/// Lets a fork that is waiting go first. It comes before a long delay, so that several cannot overlap for ever.
void awaitFork();
/// For a thread that has used a library which takes its locks again as the thread ends.
void delayForksAtThreadExit();

/// Remembers the process in which something was made, such as threads, which a forked child lacks.
class Origin {
public:
    void note();
    /// False until note() was called.
    [[nodiscard]] bool isAncestor() const;

private:
    std::atomic<uint32_t> generation_ = 0;
};

} // namespace scoria
