#include "src/queue/job_inspector.hpp"

#include "base/settings/log.hpp"
#include "src/checks/draw_bounds.hpp"
#include "src/image/surfaces.hpp"
#include "src/recording/unset_state.hpp"
#include "src/transfer/copy.hpp"
#include "src/transfer/poison.hpp"

namespace scoria {
namespace {

using namespace command;

constexpr std::string_view kRanEarly =
    "; it ran before an earlier command that uses the same memory, as no barrier orders the two";

} // namespace

JobInspector::JobInspector(Team& team, const Job& job, bool isEarly)
    : team_(team), engine_(team.engine), job_(job), isEarly_(isEarly), state_(job.state) {
    poisonAttachments(Poison::DontCareLoad);
}

void JobInspector::poisonAttachments(Poison cause) const {
    if (!engine_.strict.isOn || !job_.isPass()) {
        return;
    }
    const RenderTargets& targets = *job_.targets;
    targets.forEachAttachment([&](const Attachment& attachment) {
        const bool isUndefined = cause == Poison::DontCareLoad ? attachment.loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE
                                                               : attachment.storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE;
        for (uint32_t layer = 0; isUndefined && attachment.surface && layer < attachment.surface.layers; ++layer) {
            if (targets.viewMask != 0 ? layer < kMaxViews && (targets.viewMask >> layer & 1) != 0
                                      : layer < targets.layerCount) {
                const Surface area = crop(attachment.surface,
                                          {targets.area.offset.x, targets.area.offset.y, static_cast<int32_t>(layer)},
                                          {targets.area.extent.width, targets.area.extent.height, 1});
                const auto [surface, value] = poisonFill(area, cause, engine_.strict.seed);
                clearSurface(team_.workers, surface, value);
            }
        }
    });
}

void JobInspector::finish() {
    poisonAttachments(Poison::DontCareStore);
    for (const Record* record : job_.records) {
        record->visit<decltype(Work() + InPass())>([&]<typename Command>(const Command& command) {
            if constexpr (std::is_same_v<Command, Draws>) {
                for (const DrawCall& call : command.run.calls()) {
                    inspectDraw(*call.state, &call.range);
                }
            } else if constexpr (std::is_same_v<Command, command::Draw>) {
                inspectDraw(*command.call.state, &command.call.range);
            } else if constexpr (In<Command, Group<DrawMeshes, DrawIndirect, DrawByteCount>>) {
                inspectDraw(*command.state, nullptr);
            } else if constexpr (In<Command, Group<Dispatch, TraceRays>>) {
                if constexpr (std::is_same_v<Command, Dispatch>) {
                    hasSeveralGroups_ = command.groupCount != Dispatch::Groups{1, 1, 1};
                }
                collect(Command::kName.data(), command.bindings.pushConstants);
            } else if constexpr (In<Command, Group<GeneratedDraws, GeneratedWork>>) {
                collect(job_.isPass() ? "draw" : "dispatch", nullptr);
            } else if constexpr (std::is_same_v<Command, CopyImage>) {
                inspectCopy(command.copy);
            } else if constexpr (In<Command, Group<PushLabel, PopLabel, NamePlace, BeginCondition, EndCondition>>) {
                state_.apply(command);
            }
        });
    }
    if (isEarly_) {
        noteEarlyStart();
    }
}

// It is no fault, as footprints are coarse, but it explains a result that is wrong with no poison in it. The clears of
// one command, or of one barrier, have footprints that overlap where the levels of layers take turns in memory.
void JobInspector::noteEarlyStart() const {
    std::string kind = job_.isPass() ? "render pass" : "";
    for (const Record* record : job_.records) {
        record->visit<Work>([&]<typename Command>(const Command& /*command*/) {
            kind = std::is_same_v<Command, ClearImage> ? "" : Command::kName;
        });
    }
    const std::string note = "note: a command (" + kind + state_.labels.describe() +
                             ") ran before an earlier one that may use the same memory, as no barrier orders the two";
    if (!kind.empty() && engine_.checker->isNew(note)) {
        logLine(note);
    }
}

void JobInspector::inspectDraw(const DrawState& state, const DrawRange* range) {
    if (engine_.strict.isOn && !state_.isDiscarding) {
        const bool isNew = state.unsetStates != checked_.unsetStates || !state.makesPrimitivesLike(checked_);
        checked_ = state;
        const bool hasDepth = static_cast<bool>(job_.targets->depth.surface);
        if (const std::string names = isNew ? describeUnsetState(state, hasDepth) : ""; !names.empty()) {
            report("draw", {false, names,
                            "no command has set the dynamic state " + names +
                                ", or a pipeline that gives it has been bound since"});
        }
        for (const BoundsFault& fault :
             range != nullptr && !engine_.isRobust ? findBoundsFaults(state, *range) : std::vector<BoundsFault>()) {
            report("draw", {true, "fetch", fault.description + engine_.checker->describeBufferAt(fault.boundAddress)});
        }
    }
    collect("draw", state.bindings.pushConstants);
}

void JobInspector::inspectCopy(const ImageCopy& copy) const {
    if (!engine_.strict.isOn || copy.written != nullptr) {
        return;
    }
    const FoundPoison found = findPoison(copy.to, engine_.strict.seed);
    const std::string place = "strict: in a copy from an image to memory" + state_.labels.describe() + ": ";
    if (found.texelCount != 0 && engine_.checker->isNew(place + std::string(originOf(found.cause)))) {
        engine_.reporter.reportError(place + std::to_string(found.texelCount) +
                                     " texels are undefined, and the first, at (" + std::to_string(found.x) + ", " +
                                     std::to_string(found.y) + "), came from " + std::string(originOf(found.cause)) +
                                     std::string(isEarly_ ? kRanEarly : ""));
    }
}

void JobInspector::collect(const char* kind, const std::byte* pushConstants) {
    const auto command = reinterpret_cast<uintptr_t>(pushConstants);
    if (engine_.printer.hasLines()) {
        for (const std::string& line : engine_.printer.take(command)) {
            logLine("printf: " + line);
        }
    }
    if (engine_.strict.isOn && engine_.checker->hasFindings()) {
        for (const BoundsReporter::Finding& finding : engine_.checker->takeFindings(command)) {
            report(kind, finding);
        }
    }
}

void JobInspector::report(const char* kind, const BoundsReporter::Finding& finding) const {
    if (!engine_.checker->isNew(std::to_string(reinterpret_cast<uintptr_t>(state_.place.pipeline)) + kind +
                                finding.identity)) {
        return;
    }
    const std::string place = state_.describePlace(engine_.reporter, kind);
    engine_.reporter.reportError((finding.isOutOfBounds ? "out of bounds in " : "strict: in ") + place + ": " +
                                 finding.text + hintsFor(finding));
}

std::string JobInspector::hintsFor(const BoundsReporter::Finding& finding) const {
    using Kind = jit::ShaderFault::Kind;
    std::string hints;
    if (finding.poison != Poison::None && isEarly_) {
        hints += kRanEarly;
    } else if (finding.poison == Poison::FreshMemory && hasSeveralGroups_) {
        hints += "; workgroups run in any order, so one cannot count on what another writes";
    }
    const bool mayAssumeSize = finding.kind == Kind::SharedMemory || finding.kind == Kind::Index ||
                               finding.kind == Kind::Race || finding.poison == Poison::SharedMemory;
    if (engine_.strict.subgroupSize != kLanes && mayAssumeSize) {
        hints += "; subgroups have " + std::to_string(engine_.strict.subgroupSize) + " invocations in this run";
    }
    return hints;
}

} // namespace scoria
