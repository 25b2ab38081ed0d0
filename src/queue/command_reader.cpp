#include "src/queue/command_reader.hpp"

#include "base/settings/trace.hpp"
#include "src/queue/weights.hpp"
#include "src/render/running_draw.hpp"
#include "src/sync/monitor.hpp"

#include <stdexcept>
#include <utility>

namespace scoria {

using namespace command;

namespace {

constexpr size_t kMaxCommandsInBatch = 64;

} // namespace

CommandReader::CommandReader(Engine& engine, Monitor& monitor)
    : monitor_(monitor), team_(engine), watchdog_(engine.routines, engine.settings.timeoutSeconds),
      runner_(team_, monitor, watchdog_), scheduler_(team_, runner_) {}

void CommandReader::run(std::span<const CommandList* const> lists) {
    try {
        readAll(lists);
    } catch (const jit::Interrupted& interrupted) {
        scheduler_.abandon();
        // All queues are interrupted, and the one whose time ran out gives the reason.
        waitUntil([&] { return watchdog_.hasExpired(); });
        const auto* draw = dynamic_cast<const InterruptedDraw*>(&interrupted);
        throw std::runtime_error(watchdog_.describeExpiry(draw != nullptr ? draw->shaders : nullptr));
    } catch (...) {
        scheduler_.abandon();
        throw;
    }
    team_.trim();
}

void CommandReader::readAll(std::span<const CommandList* const> lists) {
    for (size_t i = 0; i < lists.size(); ++i) {
        const TraceSpan span("command buffer");
        read(*lists[i]);
        if (i + 1 == lists.size() || scheduler_.keepsOrder()) {
            finishJobs();
        }
        reconcileAliases();
        watchdog_.forgetNames();
    }
    if (pass_.isPass()) {
        throw std::runtime_error("a render pass began and did not end");
    }
}

void CommandReader::read(const CommandList& list) {
    requireDevice();
    for (const Record* record = list.first(); record != nullptr; record = record->next) {
        record->visit<All>([&]<typename Command>(const Command& command) {
            if constexpr (In<Command, Work>) {
                addWork(*record,
                        In<Command, Group<Dispatch, TraceRays, GeneratedWork>> ? kComputeStage : kTransferStage,
                        weightOf(command));
            } else if constexpr (In<Command, Drawing>) {
                addToPass(*record, command);
            } else if constexpr (In<Command, Anywhere>) {
                pass_.isPass() ? addToPass(*record, command) : take(command);
            } else {
                take(command);
            }
        });
    }
}

void CommandReader::addWork(const Record& record, Stages stage, uint64_t weight) {
    if (!takesMore_ || weight >= kJobWeight) {
        close();
        open_.start(state_, nullptr);
    }
    open_.records.push_back(&record);
    open_.stages |= stage;
    open_.weight += std::min(weight, kJobWeight);
    takesMore_ = !team_.engine.strict.isOn && open_.weight < kJobWeight && open_.records.size() < kMaxCommandsInBatch;
}

template <typename Command>
void CommandReader::addToPass(const Record& record, const Command& command) {
    if (!pass_.isPass()) {
        throw std::runtime_error("a command that needs a render pass ran outside one");
    }
    pass_.records.push_back(&record);
    if constexpr (In<Command, Drawing>) {
        pass_.weight += weightOf(command);
    } else if constexpr (std::is_same_v<Command, BeginCondition>) {
        conditionInPass_ = &command;
    } else if constexpr (requires { state_.apply(command); }) {
        state_.apply(command);
    }
    conditionInPass_ = std::is_same_v<Command, EndCondition> ? nullptr : conditionInPass_;
    pass_.finishesQueries |= In<Command, Group<EndQuery, WriteTimestamp>>;
}

void CommandReader::take(const BeginRendering& begin) {
    if (pass_.isPass()) {
        throw std::runtime_error("a render pass began inside another");
    }
    close();
    pass_.start(state_, &begin.targets);
    pass_.weight = weightOf(begin.targets);
}

void CommandReader::take(EndRendering /*end*/) {
    if (!pass_.isPass()) {
        throw std::runtime_error("a command that needs a render pass ran outside one");
    }
    close();
    std::swap(open_, pass_);
    // A pass that is suspended can leave a condition to the one that resumes it.
    if (const BeginCondition* condition = std::exchange(conditionInPass_, nullptr)) {
        take(*condition);
    }
}

// A batch runs its commands in order, so it may go on past a barrier. All of it then waits for what the barrier names,
// which costs something only if other jobs have come since the last one.
void CommandReader::take(const Barrier& barrier) {
    reconcileAliases();
    if (team_.engine.strict.isOn) {
        finishJobs();
    }
    if (hasJobSinceBarrier_) {
        close();
    }
    hasJobSinceBarrier_ = false;
    if (!barrier.isGlobal) {
        return;
    }
    if (open_.isEmpty() || takesMore_) {
        scheduler_.addBarrier(barrier.source, barrier.destination);
    }
    if (!open_.isEmpty()) {
        barriersInOpen_.source |= barrier.source;
        barriersInOpen_.destination |= barrier.destination;
    }
}

void CommandReader::take(const In<Anywhere> auto& change) {
    takesMore_ = false;
    state_.apply(change);
}

void CommandReader::take(const EndQuery& end) {
    state_.apply(end);
    take(WriteTimestamp{end.queries});
}

void CommandReader::take(const WriteTimestamp& timestamp) {
    finishJobs();
    if (!timestamp.queries.empty()) {
        publish(timestamp.queries.front());
        monitor_.notify();
    }
}

void CommandReader::take(const BeginCondition& begin) {
    finishJobs();
    state_.apply(begin);
}

void CommandReader::take(const SetEvent& set) {
    finishJobs();
    *set.event = set.value;
    monitor_.notify();
}

void CommandReader::take(const WaitEvent& wait) {
    if (*wait.event == 0) {
        finishJobs();
        waitUntil([&] { return *wait.event != 0; });
    }
}

void CommandReader::take(const ResetQueries& reset) {
    finishJobs();
    resetAll(reset.queries);
}

void CommandReader::take(const CopyQueryResults& copy) {
    finishJobs();
    if ((copy.flags & VK_QUERY_RESULT_WAIT_BIT) != 0) {
        waitUntil([&] { return allAvailable(copy.queries); });
    }
    writeQueryResults(copy.queries, copy.kind, copy.flags, copy.results, copy.strideBytes);
}

void CommandReader::take(const QueryStructure& question) {
    finishJobs();
    question.query->property = hierarchy::propertyOf(question.structure, question.type);
    take(WriteTimestamp{{question.query, 1}});
}

void CommandReader::take(const NameShaders& name) {
    // The open job may have other names for the same shaders.
    close();
    watchdog_.setName(name.shaders, name.kind + team_.engine.reporter.nameOf(name.owner));
}

void CommandReader::close() {
    if (!open_.isEmpty()) {
        scheduler_.add(open_);
        scheduler_.addBarrier(barriersInOpen_.source, barriersInOpen_.destination);
        hasJobSinceBarrier_ = true;
    }
    forgetOpenJob();
}

void CommandReader::finishJobs() {
    scheduler_.finishWith(open_);
    hasJobSinceBarrier_ = false;
    forgetOpenJob();
}

void CommandReader::reconcileAliases() {
    if (SparseTiles& tiles = team_.engine.sparseTiles; tiles.hasAliases()) {
        finishJobs();
        tiles.reconcile();
    }
}

void CommandReader::forgetOpenJob() {
    open_.targets = nullptr;
    open_.records.clear();
    takesMore_ = false;
    barriersInOpen_ = {};
}

void CommandReader::waitUntil(FunctionRef<bool()> isReady) {
    monitor_.waitOnQueue(isReady);
    requireDevice();
}

void CommandReader::requireDevice() const {
    if (monitor_.isFailing()) {
        throw std::runtime_error("the device is lost");
    }
}

std::string CommandReader::describePlace() const {
    return runner_.labelsAtFailure().value_or(state_.labels).describe();
}

} // namespace scoria
