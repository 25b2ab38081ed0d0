// The RoutineCache of routine.hpp. It finds a routine by the key of its state, and then by the hash of its code.
#include "base/platform/float_mode.hpp"
#include "base/settings/final_report.hpp"
#include "base/settings/log.hpp"
#include "base/settings/trace.hpp"
#include "base/sharded_map.hpp"
#include "jit/runtime/tiered_routine.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace scoria::jit {
namespace {

struct Entry {
    std::mutex mutex; ///< Held while the routine is made, so that threads that want the same one wait for it.
    std::shared_ptr<TieredRoutine> routine;
    bool isRecent = true;
};

struct Shard {
    /// After this many new keys, those that were not asked for in all that time are dropped.
    static constexpr size_t kKeysBetweenSweeps = 2048 / kShardCount;

    HashMap<std::shared_ptr<Entry>> entries;
    /// Different keys often give the same function, which is then compiled only once.
    HashMap<std::weak_ptr<TieredRoutine>> byCode;
    size_t sizeAtSweep = kKeysBetweenSweeps;

    void sweep() {
        std::erase_if(entries, [](const auto& pair) { return !std::exchange(pair.second->isRecent, false); });
        std::erase_if(byCode, [](const auto& pair) { return pair.second.expired(); });
        sizeAtSweep = entries.size() + std::max(kKeysBetweenSweeps, entries.size() / 2);
    }

    std::shared_ptr<Entry> entryFor(const Hash& key) {
        if (entries.size() >= sizeAtSweep) {
            sweep();
        }
        auto found = entries.find(key);
        if (found == entries.end()) {
            found = entries.emplace(key, std::make_shared<Entry>()).first;
        }
        found->second->isRecent = true;
        return found->second;
    }
};

} // namespace

struct RoutineCache::State {
    std::shared_ptr<RoutineServices> services;
    Sharded<Shard> shards;
    std::optional<FinalReport> statistics;

    std::shared_ptr<TieredRoutine> routineFor(const ir::Function& function, const CodeStore* store) {
        const Hash codeKey = TieredRoutine::keyOf(function, services->settings);
        auto routine = shards.with(codeKey, [&](Shard& shard) { return shard.byCode[codeKey].lock(); });
        if (!routine) {
            routine = std::make_shared<TieredRoutine>(services, function, codeKey, store);
            shards.with(codeKey, [&](Shard& shard) { shard.byCode[codeKey] = routine; });
        }
        return routine;
    }
};

RoutineCache::RoutineCache(const Settings& settings) : state_(std::make_unique<State>()) {
    state_->services = std::make_shared<RoutineServices>(settings);
    if (settings.debug.stats) {
        state_->statistics.emplace(
            [services = state_->services] { logLine(services->statistics.table(services->settings.target)); });
    }
}

RoutineCache::~RoutineCache() {
    state_->services->queue.stop();
}

void RoutineCache::interrupt() {
    state_->services->stopFlag = true;
}

void RoutineCache::checkInterruption() const {
    if (state_->services->stopFlag.load(std::memory_order_relaxed)) {
        throw Interrupted();
    }
}

std::shared_ptr<Routine> RoutineCache::get(const Hash& key, FunctionRef<ir::Function()> build,
                                           const std::shared_ptr<CodeStore>& store) {
    const std::shared_ptr<Entry> entry = state_->shards.with(key, [&](Shard& shard) { return shard.entryFor(key); });
    const std::lock_guard lock(entry->mutex);
    if (!entry->routine) {
        const TraceSpan span("build routine");
        const DefaultFloatMode mode;
        entry->routine = state_->routineFor(build(), store.get());
    }
    if (store) {
        entry->routine->shareWith(store);
    }
    return entry->routine;
}

} // namespace scoria::jit
