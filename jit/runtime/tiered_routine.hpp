// The Routine that the cache hands out. It takes machine code from a cache if there is some, and otherwise interprets
// until it has done enough work to be worth compiling.
#pragma once

#include "jit/interpreter/interpreter.hpp"
#include "jit/runtime/compile_queue.hpp"
#include "jit/runtime/disk_cache.hpp"
#include "jit/runtime/machine_code.hpp"
#include "jit/runtime/routine.hpp"
#include "jit/runtime/statistics.hpp"

namespace scoria::jit {

/// What the routines of one cache share.
struct RoutineServices {
    explicit RoutineServices(const Settings& settings);

    Settings settings;
    StopFlag stopFlag = false;
    DiskCache disk;
    Statistics statistics;
    CompileQueue queue;
};

class TieredRoutine final : public Routine, public std::enable_shared_from_this<TieredRoutine> {
public:
    /// Names the machine code of a function.
    static Hash codeKeyOf(const ir::Function& function, const Settings& settings);

    TieredRoutine(std::shared_ptr<RoutineServices> services, const ir::Function& function, const Hash& codeKey,
                  const CodeStore* store);

    void run(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch) override;
    void runToEnd(const void* argument0, const void* argument1, Scratch& scratch) override;
    void expect(uint64_t batchCount) override;
    [[nodiscard]] bool isCompiled() const override { return code_.load(std::memory_order_acquire) != nullptr; }

    /// Gives the store the machine code, now or once there is some.
    void shareWith(const std::shared_ptr<CodeStore>& store);

private:
    void call(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch,
              const StopFlag& stopFlag);
    [[nodiscard]] std::string label() const;
    void printIr(const char* stage, const ir::LoweredFunction& lowered) const;
    bool install(std::optional<std::vector<std::byte>> blob);
    void requestCompile();
    /// Whatever goes wrong, the interpreter carries on.
    void tryToCompile();
    /// For want of memory or a thread, which may pass. The routine has to earn its compile once more.
    void putOffCompile();
    void giveUpCompile(const char* reason);
    void compile();

    std::shared_ptr<RoutineServices> services_;
    Hash codeKey_;
    std::string name_;
    Statistics::Row* statistics_ = nullptr;
    std::atomic<const MachineCode*> code_ = nullptr;

    std::optional<Interpreter> interpreter_;
    ir::LoweredFunction lowered_; ///< Until it is compiled.
    uint64_t stepsBeforeCompiling_ = UINT64_MAX;
    std::atomic<uint64_t> steps_ = 0;
    std::atomic_flag isRequested_;

    std::mutex mutex_; ///< Guards the rest.
    std::unique_ptr<MachineCode> ownedCode_;
    std::vector<std::weak_ptr<CodeStore>> waitingStores_;
};

} // namespace scoria::jit
