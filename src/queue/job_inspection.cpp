#include "src/queue/job_inspection.hpp"

#include "jit/shader/shader.hpp"

#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>

namespace scoria {
namespace {

using namespace command;
using records::Effect;
using records::Timed;
using std::to_string;
using Clock = std::chrono::steady_clock;

records::Timing timing(Timed kind, std::string subject, Clock::duration duration) {
    return {kind, std::move(subject), static_cast<uint64_t>(std::chrono::nanoseconds(duration).count())};
}

records::Writer labelled(std::string_view command, const CommandState& state, Effect effect = Effect::Changed) {
    return {.command = std::string(command), .labels = state.labels.list(), .effect = effect};
}

std::string describeShader(const char* stages, const jit::Shader* shader) {
    std::array<char, 16> hash = {};
    std::snprintf(hash.data(), hash.size(), " %08" PRIx32, static_cast<uint32_t>(shader->hash().low));
    return std::string(stages) + hash.data();
}

/// Empty if it has no name, since an address tells nobody anything, and changes from run to run.
std::string quotedName(const Reporter& reporter, const void* object) {
    const std::string name = object != nullptr ? reporter.nameOf(object) : "";
    return name.starts_with('"') ? name : "";
}

/// For a draw, a dispatch or a trace. Its last shader stands in for a pipeline that has no name.
records::Writer placed(std::string_view kind, const CommandState& state, const Reporter& reporter,
                       const std::string& lastShader) {
    records::Writer writer = labelled(std::string(kind) + " " + to_string(state.place.number), state);
    writer.commandBuffer = quotedName(reporter, state.place.commandBuffer);
    writer.pipeline = quotedName(reporter, state.place.pipeline);
    if (writer.pipeline.empty()) {
        writer.pipeline = (state.place.pipeline != nullptr ? "(no name, " : "(none, ") + lastShader + ")";
    }
    return writer;
}

records::Timing shaderTiming(const std::string& shader, const records::Writer& user, Clock::duration duration) {
    return timing(Timed::Shader, user.pipeline.starts_with('"') ? shader + " of pipeline " + user.pipeline : shader,
                  duration);
}

/// What the shader may store to. Through device addresses and bindless arrays that is all memory, which is left out.
void addStores(std::vector<AddressRange>& ranges, const jit::Shader* shader, const ShaderBindings& bindings) {
    if (shader != nullptr && shader->info().hasSideEffects) {
        shader->visitMemory(*bindings.descriptorSets, [&](const AddressRange& range, bool isWritten) {
            const auto isSame = [&](const AddressRange& other) {
                return other.begin == range.begin && other.end == range.end;
            };
            if (isWritten && range.end != kAllMemory.end && std::ranges::none_of(ranges, isSame)) {
                ranges.push_back(range);
            }
        });
    }
}

void noteStores(PixelHistory& history, records::Writer writer, std::span<const AddressRange> ranges) {
    writer.effect = Effect::MayHaveStored;
    PixelHistory::Hand hand(history, std::move(writer));
    for (const AddressRange& range : ranges) {
        hand.write(range);
    }
}

/// Other levels lie between its layers, so each layer goes by itself.
void saveNamed(Inspector& inspector, const Surface& written) {
    for (uint32_t layer = 0; written && layer < written.layers; ++layer) {
        inspector.saveNamed(reachOf(crop(written, {0, 0, static_cast<int32_t>(layer)}, {UINT32_MAX, UINT32_MAX, 1})));
    }
}

/// Notes a command of command::Work that has run.
class WorkNotes {
public:
    WorkNotes(Inspector& inspector, const Reporter& reporter, const CommandState& state, Clock::duration duration)
        : inspector_(inspector), history_(inspector.history()), reporter_(reporter), state_(state),
          duration_(duration) {}

    void operator()(const Dispatch& dispatch) {
        if (!state_.isDiscarding) {
            const jit::Shader* shader = dispatch.program->shader.get();
            std::vector<AddressRange> stores;
            addStores(stores, shader, dispatch.bindings);
            noteShaders(dispatch.kName, describeShader("compute shader", shader), stores);
        }
    }
    void operator()(const TraceRays& trace) {
        std::vector<AddressRange> stores;
        for (const auto& shader : trace.pipeline->shaders) {
            addStores(stores, shader.get(), trace.bindings);
        }
        noteShaders(trace.kName, "ray tracing shaders", stores);
    }
    void operator()(const CopyImage& command) {
        const ImageCopy& copy = command.copy;
        if (copy.written == nullptr) {
            noteTime(labelled("copy from an image to a buffer", state_));
        } else {
            noteTransfer(command.isUpload ? "copy from a buffer" : "copy from another image", Effect::Copied,
                         command.isUpload ? Surface() : copy.to,
                         [&](PixelHistory::Hand& hand) { hand.copy(copy.from, copy.to); });
        }
    }
    void operator()(const ClearImage& clear) {
        noteTransfer("clear of an image", Effect::Cleared, clear.surface,
                     [&](PixelHistory::Hand& hand) { hand.clear(clear.surface); });
    }
    void operator()(const ResolveImage& resolve) {
        noteTransfer(resolve.kName, Effect::Copied, resolve.to,
                     [&](PixelHistory::Hand& hand) { hand.copy(resolve.from, resolve.to); });
    }
    void operator()(const BlitImage& command) {
        const Blit& blit = command.blit;
        const auto nearest = [&](size_t axis, uint32_t index, uint32_t count) {
            const double position = blit.origin[axis] + (index + 0.5) * blit.step[axis];
            return static_cast<uint32_t>(std::fmin(std::fmax(position, 0.0), std::max(count, 1U) - 1));
        };
        const size_t texelBytes = formatInfo(blit.source.format).blockBytes;
        noteTransfer(command.kName, Effect::Copied, blit.destination, [&](PixelHistory::Hand& hand) {
            hand.copy(blit.destination, [&](uint32_t x, uint32_t y, uint32_t z) {
                return blit.source.row(nearest(1, y, blit.source.height), nearest(2, z, blit.source.layers)) +
                       nearest(0, x, blit.source.width) * texelBytes;
            });
        });
    }
    void operator()(const auto& other) { noteTime(labelled(other.kName, state_)); }

private:
    void noteTime(const records::Writer& writer) const {
        if (inspector_.settings().profile) {
            inspector_.addToProfile(wire::encode(timing(Timed::Command, writer.describe(), duration_)));
        }
    }

    void noteShaders(std::string_view kind, const std::string& shader, std::span<const AddressRange> stores) const {
        const records::Writer writer = placed(kind, state_, reporter_, shader);
        noteTime(writer);
        if (inspector_.settings().profile) {
            inspector_.addToProfile(wire::encode(shaderTiming(shader, writer, duration_)));
        }
        if (history_ != nullptr) {
            noteStores(*history_, writer, stores);
        }
        for (const AddressRange& range : stores) {
            inspector_.saveNamed(range);
        }
    }

    /// `toSave` may be null.
    void noteTransfer(std::string_view command, Effect effect, const Surface& toSave,
                      FunctionRef<void(PixelHistory::Hand&)> write) const {
        const records::Writer writer = labelled(command, state_, effect);
        noteTime(writer);
        if (history_ != nullptr) {
            PixelHistory::Hand hand(*history_, writer);
            write(hand);
        }
        saveNamed(inspector_, toSave);
    }

    Inspector& inspector_;
    PixelHistory* history_;
    const Reporter& reporter_;
    const CommandState& state_;
    Clock::duration duration_;
};

} // namespace

void inspectWork(Inspector& inspector, Team& team, const CommandState& state, const Record& record,
                 FunctionRef<void()> run) {
    const bool isWatched = inspector.settings().watchesJobs();
    const std::unique_lock turn = isWatched ? inspector.takeTurn() : std::unique_lock<std::mutex>();
    const Clock::time_point start = Clock::now();
    run();
    if (isWatched) {
        record.visit<Work>(WorkNotes(inspector, team.engine.reporter, state, Clock::now() - start));
    }
    record.visit<Group<CopyImage, BlitImage, ResolveImage>>([&](const auto& command) {
        if (command.isReadback) {
            const NameReadback& readback = *state.readback;
            if (readback.toDecode != nullptr) {
                readback.toDecode->finishDecoding(team.workers);
            }
            inspector.save(records::Source::Read, {readback.texels, readback.name, readback.part, state.readbackOrder});
        }
    });
}

PassInspection::PassInspection(Inspector& inspector, const Reporter& reporter, const Job& job)
    : inspector_(inspector), reporter_(reporter), job_(job), turn_(inspector.takeTurn()),
      pass_(labelled("render pass", job.state)) {
    if (separatesDraws()) {
        tiles_.emplace();
    }
}

void PassInspection::noteLoaded() {
    if (PixelHistory* history = inspector_.history()) {
        history_.emplace(*history, *job_.targets, pass_);
    }
}

void PassInspection::noteClear(const ClearAttachment& clear) {
    if (tiles_) {
        tiles_->take();
    }
    if (history_) {
        history_->noteClear(labelled("clear of an attachment", job_.state), clear.attachment, clear.rect);
    }
}

void PassInspection::watchDraw(const DrawState& state, const DrawRange& range, FunctionRef<void()> run) {
    const std::string instances = range.instanceCount != 1 ? ", " + to_string(range.instanceCount) + " instances" : "";
    const std::string vertices = (range.indexed ? " indices from " : " vertices from ") + to_string(range.first);
    watchDraw(state, range.drawIndex, to_string(range.count) + vertices + instances, run);
}

void PassInspection::watchDraw(const DrawState& state, const MeshRange& range, FunctionRef<void()> run) {
    watchDraw(state, range.drawIndex, to_string(range.groups()) + " mesh workgroups", run);
}

void PassInspection::watchDraw(const DrawState& state, uint32_t drawIndex, std::string detail,
                               FunctionRef<void()> run) {
    const Clock::time_point start = Clock::now();
    run();
    const Clock::time_point end = Clock::now();
    const GraphicsShaders& shaders = *state.shaders;
    std::vector<AddressRange> stores;
    for (const jit::Shader* shader : shaders.beforeRasterization()) {
        addStores(stores, shader, state.bindings);
        addStores(storedByShaders_, shader, state.bindings);
    }
    addStores(stores, shaders.fragment, state.bindings);
    addStores(storedByShaders_, shaders.fragment, state.bindings);
    if (!tiles_) {
        return;
    }
    const std::deque<TileVisit> visits = tiles_->take();
    const char* earlyStages = shaders.mesh != nullptr ? "mesh shader"
                              : shaders.amplifies()   ? "vertex, tessellation and geometry shaders"
                                                      : "vertex shader";
    const std::string early = describeShader(earlyStages, &shaders.lastBeforeRasterization());
    const std::string last = shaders.fragment != nullptr ? describeShader("fragment shader", shaders.fragment) : early;
    records::Writer writer = placed("draw", job_.state, reporter_, last);
    writer.command += drawIndex != 0 ? " (draw index " + to_string(drawIndex) + ")" : "";
    writer.detail = std::move(detail);
    if (inspector_.settings().profile) {
        // The back end starts when the front end is done.
        const Clock::time_point gate = visits.empty() || shaders.fragment == nullptr ? end : visits.front().start;
        timings_(timing(Timed::Command, writer.describe(), end - start), shaderTiming(early, writer, gate - start));
        if (gate != end) {
            timings_(shaderTiming(last, writer, end - gate));
        }
    }
    if (history_) {
        noteStores(*inspector_.history(), writer, stores);
        history_->noteDraw(std::move(writer), visits);
    }
}

std::string PassInspection::describePass() const {
    std::string targets;
    job_.targets->forEachAttachment([&](const Attachment& attachment) {
        if (attachment.surface) {
            std::string name(formatInfo(attachment.surface.format).name);
            inspector_.namedImages().forEachIn(
                AddressRange::of(attachment.surface.address, 1),
                [&](const NamedTexels& image) { name = '"' + std::string(image.name) + '"'; });
            targets += (targets.empty() ? " to " : ", ") + name;
        }
    });
    const VkExtent2D& extent = job_.targets->area.extent;
    records::Writer pass = pass_;
    pass.command = to_string(extent.width) + "x" + to_string(extent.height) + targets;
    return pass.describe();
}

void PassInspection::finish() {
    if (inspector_.settings().profile) {
        const Clock::duration duration = Clock::now() - start_;
        inspector_.addToProfile(timings_(timing(Timed::Pass, describePass(), duration)).bytes);
    }
    if (history_) {
        history_->noteResolves();
    }
    const RenderTargets& targets = *job_.targets;
    targets.forEachAttachment([&](const Attachment& attachment) {
        if (attachment.surface && attachment.storeOp == VK_ATTACHMENT_STORE_OP_STORE) {
            saveNamed(inspector_, areaOf(targets, attachment.surface));
        }
        if (attachment.resolveSurface) {
            saveNamed(inspector_, areaOf(targets, attachment.resolveSurface));
        }
    });
    for (const AddressRange& range : storedByShaders_) {
        inspector_.saveNamed(range);
    }
}

} // namespace scoria
