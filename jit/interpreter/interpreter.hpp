// Runs a lowered function without compiling it. It is ready in microseconds, and gives the same bits as machine code.
#pragma once

#include "jit/contract/executable.hpp"
#include "jit/interpreter/steps.hpp"
#include "jit/passes/lower.hpp"

namespace scoria::jit {

class Interpreter final : public Executable {
public:
    Interpreter(const ir::LoweredFunction& lowered, Target target);

    [[nodiscard]] size_t memoryBytes(uint32_t batchCount) const override;
    uint64_t run(const void* argument0, const void* argument1, uint32_t batchCount, std::byte* memory,
                 const StopFlag& stopFlag) const override;

private:
    friend class Translator;

    uint64_t runPrologue(const BatchContext& call, std::byte* registers) const;
    uint64_t runWithBarriers(const BatchContext& call, uint32_t batchCount, std::byte* memory) const;

    StepLoop runSteps_;
    std::vector<Step> steps_;
    size_t bodyStart_ = 0;
    std::vector<std::byte> constants_; ///< The first registers.
    size_t registerBytes_ = 0;
    size_t scratchBytes_ = 0;
    bool hasBarriers_ = false;
};

} // namespace scoria::jit
