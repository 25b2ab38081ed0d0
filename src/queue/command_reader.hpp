// Reads the command lists of one queue, on its thread, and turns them into jobs. Small commands that follow one another
// share a job. Events, and queries outside a pass, are seen from outside the queue, so they wait for all earlier jobs.
#pragma once

#include "src/queue/scheduler.hpp"

namespace scoria {

class CommandReader {
public:
    CommandReader(Engine& engine, Monitor& monitor);

    /// Returns, or throws, only when no job is running. An exception means that the device is lost.
    void run(std::span<const CommandList* const> lists);

    /// This and requireDevice() throw if the device is lost.
    void waitUntil(FunctionRef<bool()> isReady);
    void requireDevice() const;
    /// The labels that were open where run() failed, as the end of a message.
    [[nodiscard]] std::string describePlace() const;

private:
    void readAll(std::span<const CommandList* const> lists);
    void read(const CommandList& list);

    void addWork(const Record& record, Stages stage, uint64_t weight);
    template <typename Command>
    void addToPass(const Record& record, const Command& command);

    // Of command::Anywhere, outside a pass.
    void take(const command::Barrier& barrier);
    void take(const command::EndQuery& end);
    void take(const command::WriteTimestamp& timestamp);
    void take(const command::BeginCondition& begin);
    void take(const command::In<command::Anywhere> auto& change);
    // Of command::OnQueue.
    void take(const command::BeginRendering& begin);
    void take(command::EndRendering end);
    void take(const command::Execute& execute) { read(*execute.commands); }
    void take(const command::SetEvent& set);
    void take(const command::WaitEvent& wait);
    void take(const command::ResetQueries& reset);
    void take(const command::CopyQueryResults& copy);
    void take(const command::QueryStructure& question);
    void take(const command::NameShaders& name);

    /// Hands the open job to the scheduler.
    void close();
    void finishJobs();
    void reconcileAliases();
    void forgetOpenJob();

    Monitor& monitor_;
    Team team_;
    Watchdog watchdog_;
    JobRunner runner_;
    Scheduler scheduler_;
    CommandState state_;
    /// It is held back until another comes, since a job that is alone needs no graph.
    Job open_;
    bool takesMore_ = false;          ///< Whether the next small command may join it.
    command::Barrier barriersInOpen_; ///< All those since its first command, as one.
    bool hasJobSinceBarrier_ = false;
    Job pass_; ///< The render pass that has begun and not ended, or empty.
    const command::BeginCondition* conditionInPass_ = nullptr; ///< One that it has begun and not ended.
};

} // namespace scoria
