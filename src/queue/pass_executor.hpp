// Carries out the commands of one render pass, with a Renderer.
#pragma once

#include "src/queue/job_inspection.hpp"
#include "src/render/renderer.hpp"
#include <list>

namespace scoria {

class Monitor;

class PassExecutor {
public:
    PassExecutor(Team& team, Monitor& monitor, Renderer& renderer, Job& job, TileGate gate)
        : team_(team), monitor_(monitor), renderer_(renderer), job_(job), state_(job.state), gate_(std::move(gate)) {}

    void run();

private:
    void execute(const command::Draws& draws);
    void execute(const command::Draw& command) { draw(*command.call.state, command.call.range); }
    void execute(const command::DrawMeshes& command) { draw(*command.state, command.range); }
    void execute(const command::DrawIndirect& command);
    void execute(const command::DrawByteCount& command);
    void execute(const command::GeneratedDraws& draws);
    void execute(const command::ClearAttachment& clear);
    void execute(const command::BeginFeedback& begin);
    void execute(const command::EndFeedback& end);
    void execute(const command::Barrier& /*barrier*/) { flush(); }
    void execute(const command::EndQuery& end);
    void execute(const command::WriteTimestamp& timestamp) { finishQueries(timestamp.queries); }
    void execute(const auto& change) { state_.apply(change); }

    /// `range` is a DrawRange or a MeshRange.
    template <typename Range>
    void draw(const DrawState& state, const Range& range);
    template <typename Range>
    void drawChecked(const DrawState& state, const Range& range);
    template <typename IndirectRecord>
    void drawEach(const command::DrawIndirect& command);
    /// Null if no part is active.
    [[nodiscard]] const Streams* activeStreams() const {
        return state_.streams != Streams{} ? &state_.streams : nullptr;
    }
    void flush();
    void flushIfInspected();
    void finishQueries(std::span<Query> queries);
    void publishQueries();

    Team& team_;
    Monitor& monitor_;
    Renderer& renderer_;
    const Job& job_;
    CommandState& state_;
    TileGate gate_;
    std::unique_ptr<PassInspection> inspection_; ///< Null unless scoria-run watches jobs.
    std::list<CommandList> generated_;           ///< They last until their draws are done.
    FeedbackBuffers feedbackBuffers_;
    std::vector<Query*> finishedQueries_; ///< They wait for the draws before them.
};

} // namespace scoria
