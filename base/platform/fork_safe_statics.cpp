// Takes the place of the guards around the first use of a function's static object, in the driver. A child that was
// forked while another thread initialised one would wait for that thread for ever, so the fork waits instead.
#include "base/platform/fork_gate.hpp"

extern "C" {

int __real___cxa_guard_acquire(int64_t* guard);
void __real___cxa_guard_release(int64_t* guard);
void __real___cxa_guard_abort(int64_t* guard);

int __wrap___cxa_guard_acquire(int64_t* guard) {
    scoria::ForkDelay::begin();
    const int mustInitialize = __real___cxa_guard_acquire(guard);
    if (mustInitialize == 0) {
        scoria::ForkDelay::end();
    }
    return mustInitialize;
}

void __wrap___cxa_guard_release(int64_t* guard) {
    __real___cxa_guard_release(guard);
    scoria::ForkDelay::end();
}

void __wrap___cxa_guard_abort(int64_t* guard) {
    __real___cxa_guard_abort(guard);
    scoria::ForkDelay::end();
}
}
