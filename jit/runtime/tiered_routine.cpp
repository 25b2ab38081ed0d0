#include "jit/runtime/tiered_routine.hpp"

#include "base/settings/log.hpp"
#include "base/settings/trace.hpp"
#include "jit/ir/print.hpp"
#include "jit/runtime/build_id.hpp"
#include "jit/runtime/code_store.hpp"
#include "jit/runtime/compiler_library.hpp"
#include "scoria/limits.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>

namespace scoria::jit {
namespace {

// LLVM takes about as long over an instruction as the interpreter takes to run it for this many batches, and has a
// fixed cost besides. A routine is compiled once interpreting it has cost as much as compiling it will.
constexpr uint64_t kBatchesPerCompile = 6000;
constexpr uint64_t kStepsPerCompile = 500'000;

constexpr uint32_t kMaxCompileThreads = 4;

/// A compile cannot be cut short, and the device's destruction waits for it.
constexpr size_t kMaxCompiledSize = 1 << 17;
/// What the interpreter holds in registers, machine code would spill to its thread's stack.
constexpr size_t kMaxCompiledRegisterBytes = 2 << 20;

} // namespace

RoutineServices::RoutineServices(const Settings& settings)
    : settings(settings), disk(settings.cacheFolder), queue(std::clamp(settings.threads / 2, 1U, kMaxCompileThreads)) {}

Hash TieredRoutine::codeKeyOf(const ir::Function& function, const Settings& settings) {
    return buildId()
        .with(settings.target)
        .with(settings.timeoutSeconds > 0)
        .with(settings.debug.plain)
        .with(function.scratchBytes)
        .withBytes(std::as_bytes(std::span(function.code)));
}

TieredRoutine::TieredRoutine(std::shared_ptr<RoutineServices> services, const ir::Function& function,
                             const Hash& codeKey, const CodeStore* store)
    : services_(std::move(services)), codeKey_(codeKey), name_(function.name) {
    const Settings& settings = services_->settings;
    if (settings.debug.stats) {
        statistics_ = &services_->statistics.row(name_);
        ++statistics_->routines;
        statistics_->instructions += function.code.size();
    }
    const bool mayLoad = settings.tier != Tier::Interpret && !settings.debug.ir && !settings.debug.assembly;
    if (mayLoad && ((store != nullptr && install(store->find(codeKey_))) || install(services_->disk.find(codeKey_)))) {
        if (statistics_ != nullptr) {
            ++statistics_->loaded;
        }
        return;
    }
    lowered_ = settings.debug.plain ? ir::lowerPlainly(function) : ir::lower(function);
    lowered_.isInterruptible = settings.timeoutSeconds > 0;
    printIr("lowered", lowered_);
    interpreter_.emplace(lowered_, settings.target);
    const bool isTooLarge = lowered_.function.code.size() > kMaxCompiledSize ||
                            interpreter_->memoryBytes(1) > function.scratchBytes + kMaxCompiledRegisterBytes;
    stepsBeforeCompiling_ = kStepsPerCompile + kBatchesPerCompile * lowered_.function.code.size();
    if (settings.tier != Tier::Auto || isTooLarge) {
        isRequested_.test_and_set();
    }
    if (settings.tier == Tier::Jit && !isTooLarge) {
        tryToCompile();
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
    const MachineCode* code = code_.load(std::memory_order_acquire);
    if (statistics_ != nullptr) {
        (code != nullptr ? statistics_->compiledBatches : statistics_->interpretedBatches) += batchCount;
    }
    if (code != nullptr) {
        const size_t bytes = code->memoryBytes(batchCount);
        code->entry()(argument0, argument1, batchCount, bytes != 0 ? scratch.reserve(bytes) : nullptr, &stopFlag);
        return;
    }
    const uint64_t steps = interpreter_->run(argument0, argument1, batchCount,
                                             scratch.reserve(interpreter_->memoryBytes(batchCount)), stopFlag);
    if (!isRequested_.test(std::memory_order_relaxed) && (steps_ += steps) > stepsBeforeCompiling_) {
        requestCompile();
    }
}

void TieredRoutine::expect(uint64_t batchCount) {
    if (batchCount > kBatchesPerCompile && !isCompiled()) {
        requestCompile();
    }
}

void TieredRoutine::shareWith(const std::shared_ptr<CodeStore>& store) {
    const std::lock_guard lock(mutex_);
    if (ownedCode_) {
        store->add(codeKey_, ownedCode_->blob());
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

bool TieredRoutine::install(std::optional<std::vector<std::byte>> blob) {
    const std::lock_guard lock(mutex_);
    ownedCode_ = blob ? MachineCode::load(std::move(*blob)) : nullptr;
    if (!ownedCode_) {
        return false;
    }
    if (services_->settings.debug.perf) {
        ownedCode_->describeForPerf(label());
    }
    for (const std::weak_ptr<CodeStore>& waiting : waitingStores_) {
        if (const std::shared_ptr<CodeStore> store = waiting.lock()) {
            store->add(codeKey_, ownedCode_->blob());
        }
    }
    waitingStores_.clear();
    code_.store(ownedCode_.get(), std::memory_order_release);
    return true;
}

void TieredRoutine::requestCompile() {
    if (isRequested_.test_and_set()) {
        return;
    }
    const auto job = [weak = weak_from_this()] {
        if (const std::shared_ptr<TieredRoutine> routine = weak.lock()) {
            routine->tryToCompile();
        }
    };
    try {
        if (!services_->queue.push(job)) {
            putOffCompile();
        }
    } catch (const std::bad_alloc&) {
        putOffCompile();
    }
}

void TieredRoutine::tryToCompile() {
    try {
        compile();
        lowered_ = {};
    } catch (const std::bad_alloc&) {
        if (!isCompiled()) {
            putOffCompile();
        }
    } catch (const std::exception& error) {
        giveUpCompile(error.what());
    }
}

void TieredRoutine::putOffCompile() {
    static std::atomic_flag hasWarned;
    if (!hasWarned.test_and_set()) {
        logLine("interpreting some code, which is slow: out of memory");
    }
    steps_ = 0;
    isRequested_.clear();
}

void TieredRoutine::giveUpCompile(const char* reason) {
    lowered_ = {};
    try {
        logLine("interpreting " + label() + ", which did not compile: " + reason);
    } catch (const std::bad_alloc&) {
        logLine(reason);
    }
}

void TieredRoutine::compile() {
    const TraceSpan span("compile");
    if (!MachineCode::isAllowed() || loadCompiler() == nullptr) {
        return;
    }
    const ir::LoweredFunction lowered = ir::optimize(lowered_, services_->settings.target);
    printIr("optimised", lowered);
    const Settings& settings = services_->settings;
    const auto start = std::chrono::steady_clock::now();
    const CompileResult result = compileRoutine(lowered, settings.target, settings.debug.assembly);
    if (result.blob.empty()) {
        giveUpCompile(result.text.c_str());
        return;
    }
    if (statistics_ != nullptr) {
        ++statistics_->compiled;
        statistics_->compileMicroseconds +=
            static_cast<uint64_t>((std::chrono::steady_clock::now() - start) / std::chrono::microseconds(1));
    }
    if (settings.debug.assembly) {
        logLine("assembly of " + label() + "\n" + result.text);
    }
    if (!install(result.blob)) {
        throw std::bad_alloc();
    }
    services_->disk.add(codeKey_, result.blob);
}

} // namespace scoria::jit
