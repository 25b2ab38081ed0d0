#include "jit/interpreter/interpreter.hpp"
#include "jit/runtime/routine.hpp"
#include "scoria/float_mode.hpp"

#include <mutex>
#include <unordered_map>

namespace scoria::jit {
namespace {

class InterpretedRoutine final : public Routine {
public:
    InterpretedRoutine(const ir::Function& function, Isa isa) : interpreter_(ir::lower(function), isa) {}

    void run(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch) override {
        interpreter_.run(argument0, argument1, batchCount, scratch.reserve(interpreter_.memoryBytes(batchCount)));
    }

    void expect(uint64_t) override {}

private:
    Interpreter interpreter_;
};

} // namespace

struct RoutineCache::State {
    Settings settings;
    std::mutex mutex;
    std::unordered_map<Hash, std::shared_ptr<Routine>, Hash::Hasher> routines;
};

RoutineCache::RoutineCache(const Settings& settings) : state_(std::make_unique<State>()) {
    state_->settings = settings;
}

RoutineCache::~RoutineCache() = default;

std::shared_ptr<Routine> RoutineCache::get(const Hash& key, FunctionRef<ir::Function()> build,
                                           const std::shared_ptr<CodeStore>&) {
    std::unique_lock lock(state_->mutex);
    if (const auto found = state_->routines.find(key); found != state_->routines.end()) {
        return found->second;
    }
    lock.unlock();
    const DefaultFloatMode mode;
    auto routine = std::make_shared<InterpretedRoutine>(build(), state_->settings.isa);
    lock.lock();
    return state_->routines.emplace(key, std::move(routine)).first->second;
}

} // namespace scoria::jit
