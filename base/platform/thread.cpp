#include "base/platform/thread.hpp"

#include <exception>
#include <new>

namespace scoria {
namespace {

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

} // namespace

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

void runOnOwnStack(size_t stackBytes, FunctionRef<void()> work) {
    Job job = {work};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stackBytes);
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

} // namespace scoria
