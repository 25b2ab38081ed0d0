// A thread that runs a oneTBB arena's tasks for as long as it lives. It leaves oneTBB for the moment of each fork.
#pragma once

#include "scoria/fork_gate.hpp"
#include "src/system/worker_addresses.hpp"

#include <oneapi/tbb/task_arena.h>

#include <latch>
#include <thread>

namespace scoria {

/// Surrounds every call into oneTBB.
struct OneTbbUse : ForkDelay {
    OneTbbUse() { delayForksAtThreadExit(); }
};

class Helper {
public:
    /// The arena has a free slot for it. Throws std::bad_alloc if there is no memory or no thread.
    explicit Helper(tbb::task_arena& arena);
    /// Not under a ForkDelay, as the thread may be waiting for a fork.
    ~Helper();

    void awaitStart() { started_.wait(); }

private:
    void serve(tbb::task_arena& arena);
    /// Runs tasks until a fork or the destructor calls the thread out. False once the helper is closed.
    bool stayIn(tbb::task_arena& arena);

    WorkerAddresses addresses_;
    std::latch started_{1};
    bool isClosed_ = false;
    std::thread thread_;
};

} // namespace scoria
