#include "src/queue/job_runner.hpp"

#include "base/settings/trace.hpp"
#include "src/compute/dispatch.hpp"
#include "src/queue/job_inspection.hpp"
#include "src/queue/pass_executor.hpp"
#include "src/rays/build.hpp"
#include "src/rays/trace.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

using namespace command;

/// Each command is complete when its call returns.
struct WorkExecutor {
    Team& team;
    Watchdog& watchdog;
    const CommandState& state;

    /// `shaders` are what the watchdog knows the name of.
    void runShaders(const char* kind, const void* shaders, FunctionRef<void()> work) const {
        const auto run = [&] {
            watchdog.start(kind, shaders);
            work();
            watchdog.finish();
            team.engine.blockViews.decodeWritten(team.workers);
        };
        if (BoundsReporter* bounds = team.engine.bounds) {
            bounds->watchShaders(state.boundsHeading(team.engine.reporter, kind), run);
        } else {
            run();
        }
    }

    void execute(const Dispatch& command) const {
        if (state.isDiscarding) {
            return;
        }
        runShaders("dispatch", command.program->shader.get(), [&] {
            const auto count = command.indirectCount != nullptr ? readUnaligned<Dispatch::Groups>(command.indirectCount)
                                                                : command.groupCount;
            dispatch(team, *command.program, command.bindings, command.baseGroup, count, state.counters.statistics);
        });
    }
    void execute(const TraceRays& command) const {
        RayGrid grid = command.grid;
        const std::span known = std::as_writable_bytes(std::span(&grid, 1)).first(kRayGridBytes);
        std::ranges::copy_backward(command.indirectEnd, known.end());
        runShaders("trace", command.pipeline, [&] { traceRays(team, *command.pipeline, command.bindings, grid); });
    }
    void execute(const GeneratedWork& command) const {
        ChunkPool chunks;
        CommandList list(chunks);
        state.generate(team.engine, *command.commands, "dispatch", list);
        for (const Record* record = list.first(); record != nullptr; record = record->next) {
            record->visit<Group<Dispatch, TraceRays>>([&](const auto& each) { execute(each); });
        }
    }

    void execute(const BuildStructure& command) const {
        watchdog.start("build of an acceleration structure");
        buildStructure(team.engine, team.workers, command.build);
        watchdog.finish();
    }
    void execute(const CopyStructure& command) const { command.copy.run(); }
    void execute(const CopyBytes& command) const { copyBytes(team.workers, command.from, command.to); }
    void execute(const FillWords& command) const { fillWords(team.workers, command.to, command.word); }
    void execute(const CopyImage& command) const { command.copy.run(team.workers); }
    void execute(const ClearImage& command) const { clearSurface(team.workers, command.surface, command.value); }
    void execute(const BlitImage& command) const { blit(team, command.blit); }
    void execute(const ResolveImage& command) const { resolve(team, command.from, command.to, command.mode); }
    void execute(const DecodeImage& command) const { command.image->decode(team.workers, command.region); }
    void execute(const CopyBytesIndirect& command) const { command.copies.run(team.workers, team.engine.buffers); }
    void execute(const CopyToImageIndirect& command) const { command.copy.run(team.workers, team.engine.buffers); }
};

} // namespace

void JobRunner::run(Job& job, TileGate gate) {
    try {
        Inspector* inspector = Inspector::get();
        if (inspector != nullptr && !hasWorked_ && (job.stages & (kTileStage | kComputeStage)) != 0) {
            inspector->noteProgress(&team_.engine.reporter, records::Progress::DidWork);
            hasWorked_ = true;
        }
        if (job.isPass()) {
            runPass(job, std::move(gate));
            return;
        }
        const WorkExecutor executor = {team_, watchdog_, job.state};
        for (const Record* record : job.records) {
            const auto execute = [&] {
                record->visit<Work>([&](const auto& command) {
                    const TraceSpan span(command.kName);
                    executor.execute(command);
                });
            };
            if (inspector != nullptr && (inspector->settings().read || inspector->settings().watchesJobs())) {
                inspectWork(*inspector, team_, job.state, *record, execute);
            } else {
                execute();
            }
        }
    } catch (...) {
        const std::scoped_lock lock(mutex_);
        labelsAtFailure_ = labelsAtFailure_.value_or(job.state.labels);
        throw;
    }
}

void JobRunner::runPass(Job& job, TileGate gate) {
    std::unique_ptr<Renderer> renderer = takeRenderer();
    watchdog_.start("render pass");
    PassExecutor(team_, monitor_, *renderer, job, std::move(gate)).run();
    watchdog_.finish();
    const std::scoped_lock lock(mutex_);
    idleRenderers_.push_back(std::move(renderer));
}

std::unique_ptr<Renderer> JobRunner::takeRenderer() {
    std::unique_lock lock(mutex_);
    if (idleRenderers_.empty()) {
        lock.unlock();
        return std::make_unique<Renderer>(team_, hands_);
    }
    std::unique_ptr<Renderer> renderer = std::move(idleRenderers_.back());
    idleRenderers_.pop_back();
    return renderer;
}

} // namespace scoria
