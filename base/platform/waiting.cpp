#include "base/platform/waiting.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>

namespace scoria {
namespace {

constexpr std::chrono::microseconds kPollTime(40);
constexpr uint32_t kPausesBetweenLooks = 4;
constexpr uint32_t kMostSkippedPolls = 32;

void pauseBriefly() {
#if defined(__aarch64__)
    // YIELD takes no time on a core with one thread.
    asm volatile("isb");
#else
    asm volatile("pause");
#endif
}

bool spin(FunctionRef<bool()> isReady) {
    const auto end = std::chrono::steady_clock::now() + kPollTime;
    do {
        for (uint32_t pause = 0; pause < kPausesBetweenLooks; ++pause) {
            pauseBriefly();
        }
        if (isReady()) {
            return true;
        }
    } while (std::chrono::steady_clock::now() < end);
    return false;
}

} // namespace

bool pollBriefly(FunctionRef<bool()> isReady) {
    thread_local uint32_t failuresInRow = 0;
    thread_local uint32_t pollsToSkip = 0;
    if (isReady()) {
        return true;
    }
    if (pollsToSkip > 0) {
        --pollsToSkip;
        return false;
    }
    const bool cameTrue = spin(isReady);
    failuresInRow = cameTrue ? 0 : std::min(failuresInRow + 1, kMostSkippedPolls);
    pollsToSkip = failuresInRow > 2 ? failuresInRow : 0;
    return cameTrue;
}

void Bell::ring() {
    wake(INT_MAX);
}

void Bell::ringForOne() {
    wake(1);
}

void Bell::wake(int count) {
    ++rings_;
    if (sleeperCount_ != 0) {
        syscall(SYS_futex, &rings_, FUTEX_WAKE_PRIVATE, count);
    }
}

void Bell::awaitRing(uint32_t heard) {
    if (pollBriefly([&] { return rings_ != heard; })) {
        return;
    }
    ++sleeperCount_;
    while (rings_ == heard) {
        syscall(SYS_futex, &rings_, FUTEX_WAIT_PRIVATE, heard, nullptr);
    }
    --sleeperCount_;
}

void Bell::waitUntil(FunctionRef<bool()> isReady) {
    for (uint32_t heard = listen(); !isReady(); heard = listen()) {
        awaitRing(heard);
    }
}

void BriefMutex::lock() {
    constexpr uint32_t kTries = 100;
    for (uint32_t tries = 0; tries < kTries; ++tries) {
        if (mutex_.try_lock()) {
            return;
        }
        pauseBriefly();
    }
    mutex_.lock();
}

void ringShared(std::atomic<uint32_t>& rings) {
    ++rings;
    syscall(SYS_futex, &rings, FUTEX_WAKE, INT_MAX);
}

void awaitSharedRing(std::atomic<uint32_t>& rings, uint32_t heard, std::chrono::seconds timeout) {
    const timespec longest = {.tv_sec = timeout.count(), .tv_nsec = 0};
    syscall(SYS_futex, &rings, FUTEX_WAIT, heard, &longest);
}

} // namespace scoria
