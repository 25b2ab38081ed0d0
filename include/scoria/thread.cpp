#include "scoria/thread.hpp"

namespace scoria {

BlockedSignals::BlockedSignals() {
    sigset_t blocked;
    sigfillset(&blocked);
    // Crash handlers, sandboxes and profilers need these on the thread that causes them.
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGPROF}) {
        sigdelset(&blocked, signal);
    }
    pthread_sigmask(SIG_SETMASK, &blocked, &saved_);
}

BlockedSignals::~BlockedSignals() {
    pthread_sigmask(SIG_SETMASK, &saved_, nullptr);
}

} // namespace scoria
