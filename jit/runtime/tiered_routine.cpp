#include "jit/runtime/tiered_routine.hpp"

#include "base/settings/log.hpp"
#include "base/settings/trace.hpp"
#include "jit/interpreter/interpreter.hpp"
#include "jit/ir/print.hpp"
#include "jit/quick/quick_compiler.hpp"
#include "jit/runtime/build_id.hpp"
#include "jit/runtime/code_store.hpp"
#include "jit/runtime/compiler_library.hpp"
#include "scoria/limits.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>

namespace scoria::jit {
namespace {

/// What a compile costs, in the work of the tier that it replaces.
struct Cost {
    uint64_t fixed;
    uint64_t perInstruction;

    [[nodiscard]] uint64_t of(size_t instructionCount) const { return fixed + perInstruction * instructionCount; }
};

constexpr Cost kQuickInSteps = {10'000, 40};
constexpr Cost kLlvmInSteps = {500'000, 6'000};
constexpr Cost kLlvmInInstructions = {100'000'000, 1'500'000};
/// What one operation of the IR becomes, for a batch.
constexpr uint64_t kUsualInstructionsPerStep = 4;

constexpr uint32_t kMaxCompileThreads = 4;

/// A compile by LLVM cannot be cut short, and the device's destruction waits for it.
constexpr size_t kMaxSizeForLlvm = 1 << 17;
/// What the interpreter holds in registers, LLVM's code would spill to its thread's stack.
constexpr size_t kMaxRegisterBytesForLlvm = 2 << 20;

} // namespace

RoutineServices::RoutineServices(const Settings& settings)
    : settings(settings), disk(settings.cacheFolder), queue(std::clamp(settings.threads / 2, 1U, kMaxCompileThreads)) {}

Hash TieredRoutine::keyOf(const ir::Function& function, const Settings& settings) {
    return buildId()
        .with(settings.timeoutSeconds > 0)
        .with(settings.debug.plain)
        .with(function.scratchBytes)
        .withBytes(std::as_bytes(std::span(function.code)));
}

TieredRoutine::TieredRoutine(std::shared_ptr<RoutineServices> services, const ir::Function& function, const Hash& key,
                             const CodeStore* store)
    : services_(std::move(services)), codeKey_(key.with(services_->settings.target)), markKey_(key),
      name_(function.name) {
    const Settings& settings = services_->settings;
    Statistics::Row* row = settings.debug.stats ? &services_->statistics.row(name_) : nullptr;
    if (row != nullptr) {
        ++row->routines;
        row->instructions += function.code.size();
        rungs_[kInterpreted].statistics = &row->interpreted;
        rungs_[kQuick].statistics = &row->quick;
        rungs_[kOptimized].statistics = &row->optimized;
    }
    if (loadFromCaches(store)) {
        if (row != nullptr) {
            ++row->loaded;
        }
        return;
    }
    ir::LoweredFunction lowered = settings.debug.plain ? ir::lowerPlainly(function) : ir::lower(function);
    lowered.isInterruptible = settings.timeoutSeconds > 0;
    printIr("lowered", lowered);
    lowered_ = std::make_shared<const ir::LoweredFunction>(std::move(lowered));
    rungs_[kInterpreted].code = std::make_unique<Interpreter>(*lowered_, settings.target);
    current_ = &rungs_[kInterpreted];
    planClimb();
}

bool TieredRoutine::loadFromCaches(const CodeStore* store) {
    const Settings& settings = services_->settings;
    if (settings.tier == Tier::Interpret || settings.tier == Tier::Quick || settings.debug.ir ||
        settings.debug.assembly) {
        return false;
    }
    const auto takes = [&](const std::optional<std::vector<std::byte>>& blob) {
        return blob && install(kOptimized, *blob);
    };
    return (store != nullptr && takes(store->find(codeKey_))) || takes(services_->disk.find(codeKey_));
}

TieredRoutine::Rung& TieredRoutine::belowLlvm() {
    return rungs_[quick::hasBackEnd(services_->settings.target) ? kQuick : kInterpreted];
}

void TieredRoutine::planClimb() {
    const Tier tier = services_->settings.tier;
    const ir::Function& function = lowered_->function;
    const size_t size = size_ = function.code.size();
    const bool hasQuick = &belowLlvm() == &rungs_[kQuick] && tier != Tier::Interpret;
    const bool hasLlvm = (tier == Tier::Auto || tier == Tier::Jit) && size <= kMaxSizeForLlvm &&
                         rungs_[kInterpreted].code->memoryBytes(1) <= function.scratchBytes + kMaxRegisterBytesForLlvm;
    const bool wasHot = hasLlvm && tier == Tier::Auto && services_->disk.find(markKey_);
    if (hasQuick) {
        // A call cannot change tiers, and one with a loop may go on for long.
        rungs_[kInterpreted].workBeforeClimbing =
            wasHot || ir::contains(function, ir::Op::Loop) ? 0 : kQuickInSteps.of(size);
    }
    if (hasLlvm) {
        belowLlvm().workBeforeClimbing = wasHot ? 0 : (hasQuick ? kLlvmInInstructions : kLlvmInSteps).of(size);
        batchesBeforeLlvm_ = belowLlvm().workBeforeClimbing / (size + 1) / (hasQuick ? kUsualInstructionsPerStep : 1);
    }
    if (tier == Tier::Jit && hasLlvm) {
        belowLlvm().isSpent.test_and_set();
        tryToCompile(kOptimized);
    } else if (tier != Tier::Auto && hasQuick) {
        climbFrom(rungs_[kInterpreted]);
    }
}

void TieredRoutine::run(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch) {
    const StopFlag& stopFlag = services_->stopFlag;
    call(argument0, argument1, batchCount, scratch, stopFlag);
    if (stopFlag.load(std::memory_order_relaxed)) {
        throw Interrupted(argument0);
    }
}

void TieredRoutine::runToEnd(const void* argument0, const void* argument1, Scratch& scratch) {
    static const StopFlag kNeverSet = false;
    call(argument0, argument1, 1, scratch, kNeverSet);
}

inline void TieredRoutine::call(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch,
                                const StopFlag& stopFlag) {
    if (batchCount == 0) {
        return;
    }
    Rung* rung = current_.load(std::memory_order_acquire);
    if (rung == &rungs_[kInterpreted] && batchCount * size_ >= rung->workBeforeClimbing) {
        climbFrom(*rung);
        rung = current_.load(std::memory_order_acquire);
    }
    if (rung->statistics != nullptr) {
        rung->statistics->batches += batchCount;
    }
    const size_t bytes = rung->code->memoryBytes(batchCount);
    const uint64_t work =
        rung->code->run(argument0, argument1, batchCount, bytes != 0 ? scratch.reserve(bytes) : nullptr, stopFlag);
    if (work != 0 && !rung->isSpent.test(std::memory_order_relaxed) &&
        (rung->work += work) > rung->workBeforeClimbing) {
        climbFrom(*rung);
    }
}

void TieredRoutine::expect(uint64_t batchCount) {
    if (batchCount > batchesBeforeLlvm_) {
        climbFrom(belowLlvm());
    }
}

Tier TieredRoutine::tier() const {
    constexpr Tier kTiers[kLevelCount] = {Tier::Interpret, Tier::Quick, Tier::Jit};
    return kTiers[current_.load(std::memory_order_acquire) - rungs_.data()];
}

void TieredRoutine::shareWith(const std::shared_ptr<CodeStore>& store) {
    const std::lock_guard lock(mutex_);
    if (optimized_ != nullptr) {
        store->add(codeKey_, optimized_->blob());
        return;
    }
    std::erase_if(waitingStores_, [&](const auto& waiting) { return waiting.expired() || waiting.lock() == store; });
    waitingStores_.push_back(store);
}

std::string TieredRoutine::label() const {
    char digits[16];
    std::snprintf(digits, sizeof(digits), " %08x", static_cast<uint32_t>(codeKey_.high >> 32));
    return name_ + digits;
}

void TieredRoutine::printIr(const char* stage, const ir::LoweredFunction& lowered) const {
    if (services_->settings.debug.ir) {
        logLine(stage + (" IR of " + label()) + "\n" + ir::print(lowered.function, lowered.prologueSize));
    }
}

std::shared_ptr<const ir::LoweredFunction> TieredRoutine::lowered() {
    const std::lock_guard lock(mutex_);
    return lowered_;
}

bool TieredRoutine::install(Level level, std::span<const std::byte> blob) {
    std::unique_ptr<const MachineCode> code = MachineCode::load(blob);
    if (!code) {
        return false;
    }
    if (services_->settings.debug.perf) {
        code->describeForPerf(label() + (level == kQuick ? " quick" : ""));
    }
    const std::lock_guard lock(mutex_);
    if (level == kOptimized) {
        for (const std::weak_ptr<CodeStore>& waiting : waitingStores_) {
            if (const std::shared_ptr<CodeStore> store = waiting.lock()) {
                store->add(codeKey_, blob);
            }
        }
        waitingStores_.clear();
        optimized_ = code.get();
        lowered_.reset();
    }
    rungs_[level].code = std::move(code);
    current_.store(&rungs_[optimized_ != nullptr ? kOptimized : level], std::memory_order_release);
    return true;
}

void TieredRoutine::climbFrom(Rung& rung) {
    if (rung.isSpent.test_and_set()) {
        return;
    }
    if (&rung != &belowLlvm()) {
        tryToCompile(kQuick);
        return;
    }
    const auto job = [weak = weak_from_this()] {
        if (const std::shared_ptr<TieredRoutine> routine = weak.lock()) {
            routine->tryToCompile(kOptimized);
        }
    };
    try {
        services_->disk.add(markKey_, {});
        if (!services_->queue.push(job)) {
            putOffClimbing(rung);
        }
    } catch (const std::bad_alloc&) {
        putOffClimbing(rung);
    }
}

void TieredRoutine::tryToCompile(Level level) {
    try {
        try {
            compile(level);
        } catch (const std::bad_alloc&) {
            throw;
        } catch (const std::exception& error) {
            logLine("using a slower tier for " + label() + ", which did not compile: " + error.what());
        }
    } catch (const std::bad_alloc&) {
        if (tier() != Tier::Jit) {
            putOffClimbing(level == kQuick ? rungs_[kInterpreted] : belowLlvm());
        }
    }
}

void TieredRoutine::putOffClimbing(Rung& rung) {
    static std::atomic_flag hasWarned;
    if (!hasWarned.test_and_set()) {
        logLine("using a slower tier for some code: out of memory");
    }
    rung.work = 0;
    rung.isSpent.clear();
}

void TieredRoutine::compile(Level level) {
    const TraceSpan span(level == kQuick ? "quick compile" : "compile");
    const Settings& settings = services_->settings;
    const std::shared_ptr<const ir::LoweredFunction> source = lowered();
    if (!source || !MachineCode::isAllowed() || (level == kOptimized && loadCompiler() == nullptr)) {
        return;
    }
    const auto start = std::chrono::steady_clock::now();
    CompileResult result;
    if (level == kQuick) {
        result = quick::compile(*source, settings.target, settings.debug.assembly);
    } else {
        const ir::LoweredFunction optimized = ir::optimize(*source, settings.target);
        printIr("optimised", optimized);
        result = compileRoutine(optimized, settings.target, settings.debug.assembly);
    }
    if (result.blob.empty()) {
        throw std::runtime_error(result.text);
    }
    if (Statistics::OfTier* statistics = rungs_[level].statistics) {
        ++statistics->routines;
        statistics->compileMicroseconds +=
            static_cast<uint64_t>((std::chrono::steady_clock::now() - start) / std::chrono::microseconds(1));
    }
    if (settings.debug.assembly) {
        logLine((level == kQuick ? "quick assembly of " : "assembly of ") + label() + "\n" + result.text);
    }
    if (!install(level, result.blob)) {
        throw std::bad_alloc();
    }
    if (level == kOptimized) {
        services_->disk.add(codeKey_, result.blob);
    }
}

} // namespace scoria::jit
