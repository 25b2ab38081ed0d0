// The addresses that one worker thread takes, whatever it does: its stack, and the arena that the C library reserves
// for a thread that allocates. Under `ulimit -v`, the workers of all devices together get a quarter of the limit, so
// that a machine with many cores does not lose to idle reservations what the work needs. No result depends on it.
#pragma once

#include <cstdint>

namespace scoria {

class WorkerAddresses {
public:
    /// Throws std::bad_alloc if the workers' share is used up.
    WorkerAddresses();
    ~WorkerAddresses();
    WorkerAddresses(const WorkerAddresses&) = delete;
    WorkerAddresses& operator=(const WorkerAddresses&) = delete;

private:
    uint64_t bytes_;
};

} // namespace scoria
