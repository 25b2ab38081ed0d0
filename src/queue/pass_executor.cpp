#include "src/queue/pass_executor.hpp"

#include "base/settings/trace.hpp"
#include "src/sync/monitor.hpp"

#include <bit>

namespace scoria {

void PassExecutor::run() {
    const TraceSpan span("render pass");
    renderer_.begin(*job_.targets, gate_);
    if (Inspector* inspector = Inspector::get(); inspector != nullptr && inspector->settings().watchesJobs()) {
        inspection_ = std::make_unique<PassInspection>(*inspector, team_.engine.reporter, job_);
        flushIfInspected();
        inspection_->noteLoaded();
    }
    for (const Record* record : job_.records) {
        record->visit<command::InPass>([this](const auto& command) { execute(command); });
    }
    renderer_.end();
    job_.targets->forEachAttachment([](const Attachment& attachment) {
        if (attachment.blocks != nullptr) {
            std::atomic_ref(*attachment.blocks->writtenMark).store(1);
        }
    });
    team_.engine.blockViews.decodeWritten(team_.workers);
    if (inspection_ != nullptr) {
        inspection_->finish();
    }
    publishQueries();
}

template <typename Range>
void PassExecutor::draw(const DrawState& state, const Range& range) {
    if (state_.isDiscarding || range.isEmpty()) {
        return;
    }
    if (inspection_ == nullptr) {
        drawChecked(state, range);
        return;
    }
    inspection_->watchDraw(state, range, [&] {
        drawChecked(state, range);
        flushIfInspected();
    });
}

template <typename Range>
void PassExecutor::drawChecked(const DrawState& state, const Range& range) {
    BoundsReporter* bounds = team_.engine.bounds;
    if (bounds == nullptr) {
        renderer_.draw(state, range, state_.counters, activeStreams());
        return;
    }
    const std::string heading = state_.boundsHeading(team_.engine.reporter, "draw", range.drawIndex);
    if constexpr (std::is_same_v<Range, DrawRange>) {
        bounds->checkFetches(heading, state, range);
    }
    bounds->watchShaders(heading, [&] {
        renderer_.draw(state, range, state_.counters, activeStreams());
        flush();
    });
}

void PassExecutor::execute(const command::Draws& draws) {
    if (team_.engine.bounds != nullptr || inspection_ != nullptr) {
        for (const DrawCall& call : draws.run.calls()) {
            draw(*call.state, call.range);
        }
    } else if (!state_.isDiscarding) {
        renderer_.draw(draws.run, state_.counters, activeStreams());
    }
}

template <typename IndirectRecord>
void PassExecutor::drawEach(const command::DrawIndirect& command) {
    const VkStridedDeviceAddressRangeKHR& records = command.records;
    const uint32_t count = command.count != nullptr ? std::min(command.maxCount, readUnaligned<uint32_t>(command.count))
                                                    : command.maxCount;
    for (uint32_t index = 0; index < count && index * records.stride + sizeof(IndirectRecord) <= records.size;
         ++index) {
        draw(*command.state,
             rangeOf(readUnaligned<IndirectRecord>(hostAddress(records.address), index * records.stride), index));
    }
}

void PassExecutor::execute(const command::DrawIndirect& command) {
    using Records = command::DrawIndirect::Records;
    switch (command.kind) {
    case Records::Plain: drawEach<VkDrawIndirectCommand>(command); break;
    case Records::Indexed: drawEach<VkDrawIndexedIndirectCommand>(command); break;
    case Records::Meshes: drawEach<VkDrawMeshTasksIndirectCommandEXT>(command); break;
    }
}

void PassExecutor::execute(const command::DrawByteCount& command) {
    const uint32_t countedBytes = readUnaligned<uint32_t>(command.counter);
    const uint32_t sizeBytes = std::max(countedBytes, command.counterOffset) - command.counterOffset;
    DrawRange range = command.range;
    range.count = command.strideBytes != 0 ? sizeBytes / command.strideBytes : 0;
    draw(*command.state, range);
}

void PassExecutor::execute(const command::GeneratedDraws& draws) {
    using Draws = command::Group<command::Draws, command::Draw, command::DrawMeshes>;
    CommandList& list = generated_.emplace_back(renderer_.spareChunks());
    state_.generate(team_.engine, *draws.commands, "draw", list);
    for (const Record* record = list.first(); record != nullptr; record = record->next) {
        record->visit<Draws>([this](const auto& command) { execute(command); });
    }
}

void PassExecutor::execute(const command::ClearAttachment& clear) {
    if (!state_.isDiscarding) {
        renderer_.clear(clear.attachment, clear.rect);
        if (inspection_ != nullptr) {
            flushIfInspected();
            inspection_->noteClear(clear);
        }
    }
}

void PassExecutor::execute(const command::BeginFeedback& begin) {
    feedbackBuffers_ = begin.buffers;
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        feedbackBuffers_[i].writtenBytes =
            begin.counters[i] != nullptr ? readUnaligned<uint32_t>(begin.counters[i]) : 0;
    }
    state_.streams.buffers = &feedbackBuffers_;
}

void PassExecutor::execute(const command::EndFeedback& end) {
    flush();
    state_.streams.buffers = nullptr;
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
        if (end.counters[i] != nullptr) {
            const auto writtenBytes = static_cast<uint32_t>(feedbackBuffers_[i].writtenBytes);
            std::memcpy(end.counters[i], &writtenBytes, sizeof(writtenBytes));
        }
    }
}

void PassExecutor::execute(const command::EndQuery& end) {
    state_.apply(end);
    finishQueries(end.queries);
}

void PassExecutor::flush() {
    renderer_.flush();
    publishQueries();
}

void PassExecutor::flushIfInspected() {
    if (inspection_->separatesDraws()) {
        flush();
    }
}

// The first query holds the counts of all views, and the others stay zero.
void PassExecutor::finishQueries(std::span<Query> queries) {
    const size_t viewCount = std::max(std::popcount(job_.targets->viewMask), 1);
    for (Query& query : queries.first(std::min(viewCount, queries.size()))) {
        finishedQueries_.push_back(&query);
    }
}

void PassExecutor::publishQueries() {
    if (finishedQueries_.empty()) {
        return;
    }
    gate_();
    for (Query* query : finishedQueries_) {
        publish(*query);
    }
    finishedQueries_.clear();
    monitor_.notify();
}

} // namespace scoria
