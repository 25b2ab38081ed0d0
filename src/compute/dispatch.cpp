#include "src/compute/dispatch.hpp"

#include "src/compute/grid.hpp"
#include "src/compute/tally.hpp"

namespace scoria {

void dispatch(Team& team, const Program& program, const ShaderBindings& bindings, std::array<uint32_t, 3> baseGroup,
              std::array<uint32_t, 3> groupCount, Counters* statistics) {
    const uint64_t groups = uint64_t{groupCount[0]} * groupCount[1] * groupCount[2];
    if (groups == 0) {
        return;
    }
    Team::Member& leader = team.member();
    const jit::ShaderVariant shader =
        leader.routines.variantOf(*program.shader, *bindings.descriptorSets, leader.descriptorKeys);
    const auto routineThat = [&](bool looksForRaces) {
        return leader.routines.find(jit::ComputeKey{shader, looksForRaces}, &program.codeStore);
    };
    // Even where it is skipped, the search for races slows each access to shared memory. So it has a routine of its
    // own.
    const std::optional<jit::SharedTools>& tools = program.shader->info().sharedTools;
    const jit::ComputeRoutine routine = routineThat(false);
    const jit::ComputeRoutine searchingRoutine = tools && tools->looksForRaces ? routineThat(true) : routine;
    const Settings& settings = team.engine.settings;
    const Grid grid(program.shader->info(), baseGroup, !settings.debug.plain && !settings.repeatable);
    const jit::ComputeDispatch arguments = {team.uniformsOf(bindings), groupCount};
    routine.expect(grid.batchesOf(groups));
    const uint64_t invocations = groups * grid.shape().groupInvocations();
    Tally tally(settings.debug.plain ? AddressRange{} : program.shader->tallyOf(*bindings.descriptorSets), invocations,
                settings.threads);
    const auto runRange = [&](uint64_t first, uint64_t last) {
        WorkgroupMemory& memory = team.member().memory;
        grid.run(arguments, first, last, memory.shared, [&](jit::ComputeRun run, uint32_t batchCount) {
            run.tally = tally.copy();
            (run.looksForRaces ? searchingRoutine : routine).run(arguments, run, batchCount, memory.scratch);
        });
    };
    // Workgroups that share a batch move together. One that waits for an earlier one would wait for ever.
    const auto runShuffled = [&](uint64_t first, uint64_t last) {
        const uint64_t each = std::max(kLanes / grid.shape().groupStride(), 1U);
        const uint64_t count = (groups + each - 1) / each;
        for (uint64_t place = (first + each - 1) / each; place * each < last; ++place) {
            const uint64_t start = team.engine.strict.shuffled(place, count) * each;
            runRange(start, std::min(start + each, groups));
        }
    };
    const bool shuffles = team.engine.strict.isOn && !program.shader->info().mayWait;
    grid.share(team.workersForWrites(), groups, shuffles ? Grid::RangeTask(runShuffled) : runRange, "compute");
    tally.addToBuffer();
    if (statistics != nullptr) {
        statistics->computeInvocations += invocations;
    }
}

} // namespace scoria
