#include "src/system/helper.hpp"

#include "scoria/thread.hpp"

#include <oneapi/tbb/task_group.h>

#include <map>

namespace scoria {
namespace {

/// Also guards each helper's `isClosed_`.
ProcessMutex ticketsMutex;

/// A helper waits in its arena for a task that is never started. To drop that task ends the wait.
std::map<const Helper*, tbb::task_handle>& tickets() {
    static std::map<const Helper*, tbb::task_handle> ofAllDevices;
    return ofAllDevices;
}

void callAllOut() {
    const OneTbbUse use;
    const std::scoped_lock lock(ticketsMutex);
    tickets().clear();
}

} // namespace

Helper::Helper(tbb::task_arena& arena) : thread_(startThread("scoria worker", [this, &arena] { serve(arena); })) {}

Helper::~Helper() {
    {
        const OneTbbUse use;
        const std::scoped_lock lock(ticketsMutex);
        isClosed_ = true;
        tickets().erase(this);
    }
    thread_.join();
}

void Helper::serve(tbb::task_arena& arena) {
    started_.count_down();
    setIdleRelease(callAllOut);
    try {
        do {
            awaitFork();
        } while (stayIn(arena));
    } catch (const std::bad_alloc&) {
        // The other threads do its share.
    }
}

bool Helper::stayIn(tbb::task_arena& arena) {
    const OneTbbUse use;
    tbb::task_group group;
    bool isOpen = false;
    arena.execute([&] {
        std::unique_lock lock(ticketsMutex);
        isOpen = !isClosed_;
        if (isOpen) {
            tickets().emplace(this, group.defer([] {}));
            lock.unlock();
            group.wait();
        }
    });
    return isOpen;
}

} // namespace scoria
