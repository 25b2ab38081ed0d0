#include "src/queue/watchdog.hpp"

#include "base/platform/thread.hpp"
#include "jit/runtime/routine.hpp"
#include "src/state/graphics_state.hpp"

#include <algorithm>
#include <cstdio>

namespace scoria {
namespace {

constexpr double kShortestSleepSeconds = 0.01;
/// Thirty years. Longer limits would overflow the clock.
constexpr double kLongestSeconds = 1e9;

} // namespace

Watchdog::~Watchdog() {
    if (thread_.joinable()) {
        {
            const std::scoped_lock lock(mutex_);
            isClosed_ = true;
        }
        closing_.notify_one();
        thread_.join();
    }
}

Watchdog::Clock::time_point Watchdog::after(double seconds) {
    const std::chrono::duration<double> duration(std::min(seconds, kLongestSeconds));
    return Clock::now() + std::chrono::duration_cast<Clock::duration>(duration);
}

void Watchdog::start(const char* kind, const void* shaders) {
    if (limitSeconds_ == 0) {
        return;
    }
    kind_ = kind;
    shaders_ = shaders;
    const std::scoped_lock lock(mutex_);
    deadline_ = after(limitSeconds_);
    if (!thread_.joinable()) {
        thread_ = startThread("scoria timeout", [this] { watch(); });
    }
}

void Watchdog::finish() {
    if (limitSeconds_ == 0) {
        return;
    }
    const std::scoped_lock lock(mutex_);
    deadline_.reset();
    if (hasExpired_) {
        throw jit::Interrupted();
    }
}

// Work that starts during a sleep ends its time after that sleep, so start() need not wake this thread.
void Watchdog::watch() {
    std::unique_lock lock(mutex_);
    while (!isClosed_) {
        if (deadline_ && Clock::now() >= *deadline_) {
            hasExpired_ = true;
            routines_.interrupt();
            return;
        }
        closing_.wait_until(lock, deadline_.value_or(after(std::max(limitSeconds_, kShortestSleepSeconds))));
    }
}

bool Watchdog::hasExpired() const {
    const std::scoped_lock lock(mutex_);
    return hasExpired_;
}

std::string Watchdog::namesOf(std::initializer_list<const void*> subjects) const {
    std::string names;
    for (const void* subject : subjects) {
        if (const auto found = names_.find(subject); found != names_.end()) {
            names += (names.empty() ? " with " : " and ") + found->second;
        }
    }
    return names;
}

std::string Watchdog::describeExpiry(const GraphicsShaders* shaders) const {
    std::string work = std::string("a ") + kind_ + namesOf({shaders_});
    if (shaders != nullptr) {
        work += " at a draw" + namesOf({shaders, shaders->vertex, shaders->control, shaders->evaluation,
                                        shaders->geometry, shaders->task, shaders->mesh, shaders->fragment});
    }
    char limit[32];
    std::snprintf(limit, sizeof limit, "%g", limitSeconds_);
    return "SCORIA_TIMEOUT=" + std::string(limit) + " stopped " + work;
}

} // namespace scoria
