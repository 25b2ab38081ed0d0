#include "src/queue/command_state.hpp"

#include "scoria/address.hpp"
#include "src/checks/reporter.hpp"
#include "src/engine/engine.hpp"
#include "src/inspect/named_images.hpp"
#include "src/recording/generated_commands.hpp"

#include <algorithm>
#include <vector>

namespace scoria {

// An application that never closes its labels makes a chain that is too long to free by recursion.
Labels::Label::~Label() {
    while (outer.use_count() == 1) {
        outer = std::shared_ptr(outer->outer);
    }
}

void Labels::push(std::string_view text) {
    innermost_ = std::make_shared<Label>(innermost_, text);
}

void Labels::pop() {
    if (innermost_ != nullptr) {
        innermost_ = std::shared_ptr(innermost_->outer);
    }
}

std::vector<std::string> Labels::list() const {
    std::vector<std::string> open;
    for (const Label* label = innermost_.get(); label != nullptr; label = label->outer.get()) {
        open.push_back(label->text);
    }
    std::ranges::reverse(open);
    return open;
}

std::string Labels::describe() const {
    return records::Writer{.labels = list()}.describe();
}

void CommandState::apply(const command::NameReadback& next) {
    readback = &next;
    readbackOrder = nextOrder();
}

void CommandState::apply(const command::BeginCondition& begin) {
    const bool isZero = begin.predicate == nullptr || readUnaligned<uint32_t>(begin.predicate) == 0;
    isDiscarding = isZero != begin.isInverted;
}

void CommandState::setQuery(VkQueryType type, uint32_t stream, Counters* active) {
    switch (type) {
    case VK_QUERY_TYPE_OCCLUSION: counters.occlusion = active; break;
    case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT: streams.feedbackQueries[stream] = active; break;
    case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT: streams.generatedQueries[stream] = active; break;
    case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT: streams.meshQuery = active; break;
    default: counters.statistics = active; break;
    }
}

void CommandState::generate(Engine& engine, const GeneratedCommands& generated, const char* kind,
                            CommandList& into) const {
    const bool checksBounds = engine.checker != nullptr;
    const auto report = [&](const std::string& fault) {
        if (checksBounds) {
            engine.reporter.reportError(boundsHeading(engine.reporter, kind) + fault);
        }
    };
    if (!isDiscarding) {
        scoria::generate(generated, {checksBounds ? &engine.buffers : nullptr, report}, into);
    }
}

std::string CommandState::describePlace(const Reporter& reporter, const char* kind, uint32_t drawIndex) const {
    const std::string index = drawIndex != 0 ? " (draw index " + std::to_string(drawIndex) + ")" : "";
    const std::string pipeline = place.pipeline != nullptr ? ", with pipeline " + reporter.nameOf(place.pipeline) : "";
    return std::string(kind) + " " + std::to_string(place.number) + index + " of command buffer " +
           reporter.nameOf(place.commandBuffer) + pipeline + labels.describe();
}

std::string CommandState::boundsHeading(const Reporter& reporter, const char* kind, uint32_t drawIndex) const {
    return "out of bounds in " + describePlace(reporter, kind, drawIndex) + ": ";
}

} // namespace scoria
