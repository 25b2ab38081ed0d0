// The Routine that the cache hands out. It takes machine code from a cache if there is some, and otherwise climbs
// the tiers: it moves on from each once that has cost about as much as the next one takes to compile.
#pragma once

#include "jit/contract/compiler_interface.hpp"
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
    /// Names a function as it is compiled for any target.
    static Hash keyOf(const ir::Function& function, const Settings& settings);

    TieredRoutine(std::shared_ptr<RoutineServices> services, const ir::Function& function, const Hash& key,
                  const CodeStore* store);

    void run(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch) override;
    void runToEnd(const void* argument0, const void* argument1, Scratch& scratch) override;
    void expect(uint64_t batchCount) override;
    [[nodiscard]] Tier tier() const override;

    /// Gives the store the machine code, now or once there is some.
    void shareWith(const std::shared_ptr<CodeStore>& store);

private:
    enum Level : uint8_t { kInterpreted, kQuick, kOptimized, kLevelCount };
    static constexpr uint64_t kNever = UINT64_MAX;

    struct Rung {
        std::unique_ptr<const Executable> code; ///< It stays until the routine goes, as a thread may still be in it.
        Statistics::OfTier* statistics = nullptr;
        uint64_t workBeforeClimbing = kNever;
        std::atomic<uint64_t> work = 0;
        std::atomic_flag isSpent; ///< Whether the next tier has been asked for.
    };

    void call(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch,
              const StopFlag& stopFlag);
    [[nodiscard]] std::string label() const;
    void printIr(const char* stage, const ir::LoweredFunction& lowered) const;
    [[nodiscard]] std::shared_ptr<const ir::LoweredFunction> lowered();

    bool loadFromCaches(const CodeStore* store);
    void planClimb();
    /// The rung from which the next step is LLVM.
    [[nodiscard]] Rung& belowLlvm();
    void climbFrom(Rung& rung);
    /// Whatever goes wrong, the routine carries on in the tier that it has.
    void tryToCompile(Level level);
    /// For want of memory or a thread, which may pass. The routine has to earn its next tier once more.
    static void putOffClimbing(Rung& rung);
    void compile(Level level);
    bool install(Level level, std::span<const std::byte> blob);

    std::shared_ptr<RoutineServices> services_;
    Hash codeKey_;
    /// Names an entry in the disk cache which says that some run has found the routine hot. That run may have ended
    /// before LLVM did, or have had another instruction set.
    Hash markKey_;
    std::string name_;
    size_t size_ = 0;                     ///< In lowered instructions.
    uint64_t batchesBeforeLlvm_ = kNever; ///< About, if it has no loop.
    std::array<Rung, kLevelCount> rungs_;
    std::atomic<Rung*> current_ = nullptr;

    std::mutex mutex_;                                   ///< Guards the rest.
    std::shared_ptr<const ir::LoweredFunction> lowered_; ///< Until there is no tier left to climb to.
    const MachineCode* optimized_ = nullptr;
    std::vector<std::weak_ptr<CodeStore>> waitingStores_;
};

} // namespace scoria::jit
