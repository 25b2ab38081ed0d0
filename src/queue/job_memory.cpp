#include "src/queue/job_memory.hpp"

#include "jit/shader/shader.hpp"
#include "src/image/surfaces.hpp"

namespace scoria {
namespace {

using namespace command;

AddressRange rangeOf(std::span<const std::byte> bytes) {
    return AddressRange::of(bytes.data(), bytes.size());
}

/// Empty for null.
AddressRange wordsAt(const std::byte* address, uint32_t count = 1) {
    return AddressRange::of(address, address != nullptr ? count * sizeof(uint32_t) : 0);
}

/// Adds to a job's footprints what each of its commands touches.
class Survey {
public:
    Survey(Footprint& beforeGate, Footprint& afterGate) : early_(beforeGate), late_(afterGate) {}

    void operator()(const Dispatch& dispatch) {
        early_.read(wordsAt(dispatch.indirectCount, 3));
        addShader(early_, dispatch.program->shader.get(), dispatch.bindings);
    }
    void operator()(const CopyBytes& copy) { move(AddressRange::of(copy.from, copy.to.size()), rangeOf(copy.to)); }
    void operator()(const FillWords& fill) { early_.write(rangeOf(fill.to)); }
    void operator()(const CopyImage& command) {
        const ImageCopy& copy = command.copy;
        move(reachOf(copy.from), copy.written != nullptr ? copy.written->reachOfWrite(copy.region) : reachOf(copy.to));
    }
    void operator()(const ClearImage& clear) { early_.write(reachOf(clear.surface)); }
    void operator()(const BlitImage& command) { move(reachOf(command.blit.source), reachOf(command.blit.destination)); }
    void operator()(const ResolveImage& resolve) { move(reachOf(resolve.from), reachOf(resolve.to)); }
    void operator()(const DecodeImage& decode) { early_.write(decode.image->reachOfWrite(decode.region)); }
    // An earlier job may still be writing their addresses.
    void operator()(const CopyBytesIndirect& /*copies*/) { early_.write(kAllMemory); }
    void operator()(const CopyToImageIndirect& /*copy*/) { early_.write(kAllMemory); }
    // They follow addresses.
    void operator()(const BuildStructure& /*build*/) { early_.write(kAllMemory); }
    void operator()(const CopyStructure& /*copy*/) { early_.write(kAllMemory); }
    void operator()(const TraceRays& /*trace*/) { early_.write(kAllMemory); }
    void operator()(const GeneratedWork& /*work*/) { early_.write(kAllMemory); }
    void operator()(const GeneratedDraws& /*draws*/) { early_.write(kAllMemory); }

    void operator()(const Draws& draws) {
        for (const DrawCall& call : draws.run.calls()) {
            addState(*call.state);
        }
    }
    void operator()(const command::Draw& draw) { addState(*draw.call.state); }
    void operator()(const DrawMeshes& draw) { addState(*draw.state); }
    void operator()(const DrawIndirect& draw) {
        addState(*draw.state);
        early_.read(AddressRange::of(hostAddress(draw.records.address), draw.records.size));
        early_.read(wordsAt(draw.count));
    }
    void operator()(const DrawByteCount& draw) {
        addState(*draw.state);
        early_.read(wordsAt(draw.counter));
    }
    void operator()(const ClearAttachment& /*clear*/) {}
    void operator()(const BeginFeedback& begin) {
        for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
            move(wordsAt(begin.counters[i]), AddressRange::of(begin.buffers[i].address, begin.buffers[i].sizeBytes));
        }
    }
    void operator()(const EndFeedback& end) {
        for (const std::byte* counter : end.counters) {
            early_.write(wordsAt(counter));
        }
    }
    void operator()(const BeginCondition& begin) { early_.read(wordsAt(begin.predicate)); }

private:
    void move(AddressRange from, AddressRange to) {
        early_.read(from);
        early_.write(to);
    }

    static void addShader(Footprint& footprint, const jit::Shader* shader, const ShaderBindings& bindings) {
        if (shader != nullptr) {
            shader->visitMemory(*bindings.descriptorSets, [&](const AddressRange& range, bool isWritten) {
                isWritten ? footprint.write(range) : footprint.read(range);
            });
        }
    }

    /// A block of state that has not changed keeps its address, so most draws add nothing.
    void addState(const DrawState& state) {
        if (state.shaders != last_->shaders || state.bindings.descriptorSets != last_->bindings.descriptorSets) {
            for (const jit::Shader* shader : state.shaders->beforeRasterization()) {
                addShader(early_, shader, state.bindings);
            }
            // Planning reads descriptors too, before the gate.
            const jit::Shader* fragment = state.shaders->fragment;
            addShader(fragment != nullptr && fragment->info().readsDescriptorBuffers ? early_ : late_, fragment,
                      state.bindings);
        }
        const std::span<const VertexBuffer> buffers = state.vertexBuffers;
        if (buffers.data() != last_->vertexBuffers.data() || buffers.size() != last_->vertexBuffers.size()) {
            for (const VertexBuffer& buffer : buffers) {
                early_.read(AddressRange::of(buffer.address, buffer.sizeBytes));
            }
        }
        const IndexBuffer& indices = state.indexBuffer;
        if (indices.address != last_->indexBuffer.address || indices.sizeBytes != last_->indexBuffer.sizeBytes) {
            early_.read(AddressRange::of(indices.address, indices.sizeBytes));
        }
        last_ = &state;
    }

    static constexpr DrawState kNoState = {};

    Footprint& early_;
    Footprint& late_;
    const DrawState* last_ = &kNoState;
};

} // namespace

void JobMemory::describe(const Job& job) {
    job_ = &job;
    knowsAttachments_ = false;
    knowsCommands_ = false;
}

void JobMemory::surveyAttachments() {
    knowsAttachments_ = true;
    attachments_.clear();
    if (!job_->isPass()) {
        return;
    }
    const RenderTargets& targets = *job_->targets;
    attachments_.read(reachOf(targets.shadingRates.surface));
    // A pass loads and stores nothing outside its render area.
    const VkOffset3D offset = {targets.area.offset.x, targets.area.offset.y, 0};
    const VkExtent3D extent = {targets.area.extent.width, targets.area.extent.height, UINT32_MAX};
    targets.forEachAttachment([&](const Attachment& attachment) {
        for (const Surface* surface : {&attachment.surface, &attachment.resolveSurface}) {
            attachments_.write(*surface ? reachOf(crop(*surface, offset, extent)) : AddressRange());
        }
        attachments_.write(attachment.blocks != nullptr ? attachment.blocks->reach : AddressRange());
    });
}

void JobMemory::surveyCommands() {
    knowsCommands_ = true;
    beforeGate_.clear();
    afterGate_.clear();
    Survey survey(beforeGate_, afterGate_);
    for (const Record* record : job_->records) {
        record->visit<decltype(Work() + Drawing() + Group<BeginCondition>())>(survey);
    }
}

// The attachments often settle it, which spares a walk over every draw.
bool JobMemory::conflictsWith(const Footprint& other) {
    if (!knowsAttachments_) {
        surveyAttachments();
    }
    if (attachments_.conflictsWith(other)) {
        return true;
    }
    if (!knowsCommands_) {
        surveyCommands();
    }
    return beforeGate_.conflictsWith(other) || afterGate_.conflictsWith(other);
}

Wait JobMemory::imposesOn(JobMemory& later) {
    if (!later.knowsCommands_) {
        later.surveyAttachments();
        later.surveyCommands();
    }
    if (conflictsWith(later.beforeGate_)) {
        return Wait::AtStart;
    }
    const bool waitsAtGate =
        later.job_->isPass() && (conflictsWith(later.attachments_) || conflictsWith(later.afterGate_));
    return waitsAtGate ? Wait::AtGate : Wait::None;
}

} // namespace scoria
