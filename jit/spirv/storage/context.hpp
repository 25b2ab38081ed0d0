// The state of emitting one shader into one routine.
#pragma once

#include "jit/shader/stage.hpp"
#include "jit/spirv/parser/program.hpp"
#include "jit/spirv/storage/descriptors.hpp"
#include "jit/spirv/storage/locals.hpp"
#include "jit/spirv/storage/resource_uses.hpp"
#include "jit/spirv/storage/tallies.hpp"

#include <deque>

namespace scoria::jit::spirv {

/// What emitting a shader finds out about it. A trial run, in which no input is a constant, finds all there is.
struct Findings {
    ShaderInfo info;
    std::vector<KeySource> keySources;
    ResourceUses resources;
    Tallies tallies;
    bool readsClock = false;
    bool fencesInLoop = false;
    bool hasSubgroupBarriers = false;
    bool ordersByAtomics = false; ///< Whether one on shared memory acquires or releases.
    bool zeroesSharedMemory = false;
    /// Of each address of this process that the code holds. It joins the shader's hash, so no other runs that code.
    Hash hostAddresses;
};

struct StagedMatrix {
    Scalars chunks;
    const Type* element = nullptr;
    ir::Value address;
    ir::Region region; ///< In which it was stored.
};

/// What checks, printing and wide subgroups keep from one instruction to the next.
struct Tools {
    struct Loop {
        uint32_t step;
        ir::Variable rounds;
    };

    ir::Value checkFrame;
    ir::Value printFrame;
    ir::Value visit;
    ir::Variable barrierCount;
    ir::Variable printCount;
    uint32_t stepCount = 0; ///< Numbers the loops and the meetings of a subgroup, in the order of the code.
    std::vector<Loop> loops;
};

struct Context {
    const Program& program;
    ir::Builder& builder;
    Stage& stage;
    const ShaderResources& resources;
    Findings& findings;
    bool isTrial; ///< The code will be thrown away.

    const Module& module = program.module;
    ShaderInfo& info = findings.info;
    Values values = {module, builder};
    std::deque<LocalVariable> locals = {};
    std::vector<const LocalVariable*> outputs = {}; ///< Those that have cells to hand over.
    std::unordered_map<Id, ir::Value> tables = {};  ///< The address of each constant that has been put in memory.
    std::vector<Id> incomingPayloads = {};          ///< And incoming callable data.
    Id hitAttributes = 0;
    std::deque<Type> pointerTypes = {}; ///< Those that untyped pointers are used as.
    /// Each cooperative matrix that has been put in memory, by the first of its chunks.
    std::unordered_map<ir::Id, StagedMatrix> stagedMatrices = {};
    uint32_t pendingExits = 0;        ///< The open regions that some lanes may have left.
    const SourceLine* line = nullptr; ///< Of the instruction that is being emitted.
    Tools tools = {};
    uint64_t scratchBytes = 0; ///< That the variables of one batch take.
};

/// Emits the entry point, with every call inlined.
void emitEntryPoint(Context& context);
/// Gives the stage the values that the output variables have now.
void handOverOutputs(Context& context);

} // namespace scoria::jit::spirv
