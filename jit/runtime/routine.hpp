// A function of the lane IR, ready to run. It starts in the interpreter, and switches to faster tiers between calls
// as they get ready. Any number of threads may run one routine at once.
#pragma once

#include "base/hash.hpp"
#include "base/settings/settings.hpp"
#include "jit/ir/ir.hpp"
#include "scoria/function_ref.hpp"

#include <exception>
#include <memory>

namespace scoria::jit {

/// The working memory of running routines. It grows as needed, and serves one thread at a time.
class Scratch {
public:
    /// At least `bytes`, aligned to 64. Growing loses the contents.
    std::byte* reserve(size_t bytes);

private:
    std::unique_ptr<std::byte[]> memory_;
    size_t sizeBytes_ = 0;
};

/// What Routine::run() throws once its cache has been interrupted. The routine may have done only part of its work.
struct Interrupted : std::exception {
    explicit Interrupted(const void* firstArgument = nullptr) : argument0(firstArgument) {}

    const void* argument0;
};

class Routine {
public:
    virtual ~Routine() = default;

    /// The calling thread is in the default floating-point mode.
    virtual void run(const void* argument0, const void* argument1, uint32_t batchCount, Scratch& scratch) = 0;
    /// One batch, whether interrupted or not, for a call from inside another routine.
    virtual void runToEnd(const void* argument0, const void* argument1, Scratch& scratch) = 0;
    /// Says that about this many batches are on their way, so that plainly large work starts the compiler at once.
    virtual void expect(uint64_t batchCount) = 0;
    /// The one that it runs in now.
    [[nodiscard]] virtual Tier tier() const = 0;
};

class CodeStore;

/// The routines of one device, by the hash of the state that shapes them. Safe to use from any thread.
/// It forgets routines that nobody has asked for in a long while. Its destructor waits for a running compile.
class RoutineCache {
public:
    explicit RoutineCache(const Settings& settings);
    ~RoutineCache();

    /// Calls `build` only for a key that it does not hold. Machine code is looked for in `store`, and added to it.
    std::shared_ptr<Routine> get(const Hash& key, FunctionRef<ir::Function()> build,
                                 const std::shared_ptr<CodeStore>& store = {});

    /// Ends every run, now and from now on. Routines leave their loops for it only if the settings have a timeout.
    void interrupt();
    /// Throws Interrupted if so, for long work that runs no routine.
    void checkInterruption() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace scoria::jit
