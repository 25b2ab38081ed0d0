#include "src/system/workers.hpp"

#include "scoria/float_mode.hpp"
#include "scoria/trace.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>

namespace scoria {

struct Workers::Arena {
    tbb::task_arena arena;
};

// oneTBB warns on standard error when an arena asks for more threads than the machine has.
Workers::Workers(uint32_t count)
    : count_(count),
      arena_(new Arena{tbb::task_arena(std::min(static_cast<int>(count), tbb::this_task_arena::max_concurrency()))}) {}

Workers::~Workers() = default;

void Workers::forEach(uint32_t taskCount, FunctionRef<void(uint32_t, uint32_t)> task, std::string_view name) {
    std::atomic<uint64_t> next = 0;
    const auto work = [&](uint32_t worker) {
        const DefaultFloatMode floatMode;
        const TraceSpan span(name);
        for (uint64_t index = next++; index < taskCount; index = next++) {
            task(static_cast<uint32_t>(index), worker);
        }
    };
    const uint32_t workerCount = std::min(count_, taskCount);
    if (workerCount <= 1) {
        work(0);
        return;
    }
    arena_->arena.execute([&] {
        tbb::task_group group;
        for (uint32_t worker = 1; worker < workerCount; ++worker) {
            group.run([&work, worker] { work(worker); });
        }
        group.run_and_wait([&] { work(0); });
    });
}

} // namespace scoria
