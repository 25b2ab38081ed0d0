// The ways in which the driver starts a thread.
#pragma once

#include "base/platform/float_mode.hpp"
#include "scoria/function_ref.hpp"

#include <pthread.h>

#include <csignal>
#include <system_error>
#include <thread>

namespace scoria {

/// While it lives, this thread, and any that it starts, takes no signal that is meant for the application.
class BlockedSignals {
public:
    BlockedSignals();
    ~BlockedSignals();
    BlockedSignals(const BlockedSignals&) = delete;
    BlockedSignals& operator=(const BlockedSignals&) = delete;

private:
    sigset_t saved_;
};

/// The thread runs in the default floating-point mode, with signals blocked. `name` is a literal of at most 15
/// characters. The body of a std::jthread takes its stop token. Throws std::bad_alloc if the system refuses a thread.
template <typename Thread = std::thread, typename Body>
Thread startThread(const char* name, Body body) {
    const BlockedSignals blocked;
    try {
        return Thread([name, body = std::move(body)](const auto&... stop) {
            pthread_setname_np(pthread_self(), name);
            const DefaultFloatMode floatMode;
            body(stop...);
        });
    } catch (const std::system_error&) {
        throw std::bad_alloc();
    }
}

/// Runs `work` on a new thread with a stack of that size, waits for it, and throws what it threw.
void runOnOwnStack(size_t stackBytes, FunctionRef<void()> work);

} // namespace scoria
