#include "base/platform/fork_gate.hpp"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <utility>

namespace scoria {
namespace {

constexpr uint32_t kForking = 1U << 31;
constexpr useconds_t kPollMicroseconds = 50;

/// The number of threads with a delay, and kForking once a fork has found none but its own.
std::atomic<uint32_t> gate = 0;
thread_local uint32_t delayCount = 0;

std::mutex forkMutex;
std::atomic<uint32_t> isForkWaiting = 0;
std::atomic<uint32_t> generation = 1;

void enter() {
    uint32_t seen = gate;
    do {
        for (; (seen & kForking) != 0; seen = gate) {
            gate.wait(seen);
        }
    } while (!gate.compare_exchange_weak(seen, seen + 1));
}

// The forking thread has a delay of its own throughout, so the application's fork handlers may call the driver.
void beforeFork() {
    forkMutex.lock();
    isForkWaiting = 1;
    ForkDelay::begin();
    for (uint32_t alone = 1; !gate.compare_exchange_strong(alone, 1 | kForking); alone = 1) {
        usleep(kPollMicroseconds);
    }
}

void afterFork() {
    gate &= ~kForking;
    gate.notify_all();
    ForkDelay::end();
    isForkWaiting = 0;
    isForkWaiting.notify_all();
    forkMutex.unlock();
}

void afterForkInChild() {
    ++generation;
    afterFork();
}

[[maybe_unused]] const int kRegistered = pthread_atfork(beforeFork, afterFork, afterForkInChild);

/// A thread that ends destroys its thread_local objects, and then its pthread keys in up to four rounds. This delay
/// lasts from the first to the third round: oneTBB cleans up in the first, and its allocator at most one later.
class ExitDelay {
public:
    ~ExitDelay() {
        // The first thread comes here from exit(), which destroys no keys.
        if (gettid() != getpid()) {
            ForkDelay::begin();
            afterRound(0);
        }
    }

private:
    static void afterRound(uintptr_t round) {
        constexpr uintptr_t kLastRound = 3;
        static pthread_key_t key;
        static const bool hasKey =
            pthread_key_create(&key, [](void* ended) { afterRound(reinterpret_cast<uintptr_t>(ended)); }) == 0;
        if (round == kLastRound || !hasKey || pthread_setspecific(key, reinterpret_cast<void*>(round + 1)) != 0) {
            ForkDelay::end();
        }
    }
};

} // namespace

void ForkDelay::begin() {
    if (delayCount++ == 0) {
        enter();
    }
}

void ForkDelay::end() {
    if (--delayCount == 0) {
        --gate;
    }
}

ForkAllowance::ForkAllowance() : suspended_(std::exchange(delayCount, 0)) {
    if (suspended_ != 0) {
        --gate;
    }
}

ForkAllowance::~ForkAllowance() {
    if (suspended_ != 0) {
        enter();
    }
    delayCount = suspended_;
}

void awaitFork() {
    if (delayCount == 0) {
        isForkWaiting.wait(1);
    }
}

void delayForksAtThreadExit() {
    thread_local const ExitDelay delay;
}

void Origin::note() {
    generation_ = generation.load();
}

bool Origin::isAncestor() const {
    const uint32_t noted = generation_.load(std::memory_order_relaxed);
    return noted != 0 && noted != generation.load(std::memory_order_relaxed);
}

} // namespace scoria
