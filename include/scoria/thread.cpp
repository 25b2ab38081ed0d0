#include "scoria/thread.hpp"

#include "scoria/float_mode.hpp"

#include <pthread.h>

#include <csignal>
#include <system_error>

namespace scoria {
namespace {

/// A new thread inherits the mask of the one that starts it, so it never runs without this one.
class BlockedSignals {
public:
    BlockedSignals() {
        sigset_t blocked;
        sigfillset(&blocked);
        // Crash handlers, sandboxes and profilers need these on the thread that causes them.
        for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGPROF}) {
            sigdelset(&blocked, signal);
        }
        pthread_sigmask(SIG_SETMASK, &blocked, &saved_);
    }
    ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }
    BlockedSignals(const BlockedSignals&) = delete;
    BlockedSignals& operator=(const BlockedSignals&) = delete;

private:
    sigset_t saved_;
};

} // namespace

std::thread startThread(const char* name, std::function<void()> body) {
    const BlockedSignals blocked;
    try {
        return std::thread([name, body = std::move(body)] {
            pthread_setname_np(pthread_self(), name);
            const DefaultFloatMode floatMode;
            body();
        });
    } catch (const std::system_error&) {
        throw std::bad_alloc();
    }
}

} // namespace scoria
