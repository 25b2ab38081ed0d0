#include "src/checks/draw_bounds.hpp"

#include "base/format/format.hpp"
#include "jit/shader/shader.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

namespace scoria {
namespace {

using std::to_string;

/// An element of a vertex binding, and the words for what asks for it.
struct Element {
    uint32_t number;
    std::string reader;
};

std::string describeBytes(uint64_t first, uint64_t count, uint64_t bound) {
    return " reads bytes " + to_string(first) + " to " + to_string(first + count - 1) + ", but " + to_string(bound) +
           " are bound";
}

/// Nothing if every index is a restart.
std::optional<Element> furthestVertex(const DrawState& state, const DrawRange& range) {
    if (!range.indexed) {
        const uint32_t last = range.first + range.count - 1;
        return Element{last, "vertex " + to_string(last)};
    }
    const IndexBuffer& indices = state.indexBuffer;
    const uint64_t boundCount = indices.sizeBytes / indices.indexBytes;
    // All the indices past the buffer are zero, so the first of them stands for the rest.
    const uint64_t end = std::min(uint64_t{range.first} + range.count, std::max<uint64_t>(boundCount, range.first) + 1);
    std::optional<uint32_t> furthest;
    for (uint64_t position = range.first; position < end; ++position) {
        uint32_t index = 0;
        if (position < boundCount) {
            std::memcpy(&index, indices.address + position * indices.indexBytes, indices.indexBytes);
        }
        if (!state.fixedFunction->rasterization.primitiveRestart || index != indices.restartIndex) {
            furthest = std::max(furthest.value_or(0), index + range.vertexOffset);
        }
    }
    if (!furthest) {
        return std::nullopt;
    }
    const std::string offset = range.vertexOffset != 0 ? " with vertex offset " + to_string(range.vertexOffset) : "";
    return Element{*furthest, "index " + to_string(*furthest - range.vertexOffset) + offset};
}

Element furthestInstance(const DrawRange& range, uint32_t divisor) {
    const uint32_t last = range.instanceCount - 1;
    return {range.firstInstance + (divisor != 0 ? last / divisor : 0),
            "instance " + to_string(range.firstInstance + last)};
}

bool isRead(const jit::Shader& shader, uint32_t location) {
    const std::vector<jit::InterfaceSlot>& inputs = shader.info().inputs;
    return std::any_of(inputs.begin(), inputs.end(), [&](const auto& slot) { return slot.location == location; });
}

std::optional<BoundsFault> checkAttribute(const DrawState& state, const VertexAttribute& attribute,
                                          const Element& element) {
    const std::string place =
        "location " + to_string(attribute.location) + " of binding " + to_string(attribute.binding);
    if (attribute.binding >= state.vertexBuffers.size() || !state.vertexBuffers[attribute.binding].isBound) {
        return BoundsFault{place + " is read, but no buffer is bound"};
    }
    const VertexBuffer& buffer = state.vertexBuffers[attribute.binding];
    const uint64_t firstByte = uint64_t{element.number} * buffer.strideBytes + attribute.offsetBytes;
    const uint32_t sizeBytes = formatInfo(attribute.format).blockBytes;
    if (buffer.address == nullptr || firstByte + sizeBytes <= buffer.sizeBytes) {
        return std::nullopt;
    }
    return BoundsFault{"at " + place + ", " + element.reader + describeBytes(firstByte, sizeBytes, buffer.sizeBytes),
                       buffer.address};
}

} // namespace

std::vector<BoundsFault> findBoundsFaults(const DrawState& state, const DrawRange& range) {
    std::vector<BoundsFault> faults;
    const IndexBuffer& indices = state.indexBuffer;
    const uint64_t firstByte = uint64_t{range.first} * indices.indexBytes;
    const uint64_t sizeBytes = uint64_t{range.count} * indices.indexBytes;
    if (range.indexed && indices.address != nullptr && firstByte + sizeBytes > indices.sizeBytes) {
        faults.push_back({"index fetch" + describeBytes(firstByte, sizeBytes, indices.sizeBytes), indices.address});
    }
    const std::optional<Element> vertex = furthestVertex(state, range);
    for (const VertexAttribute& attribute : state.vertexInput->attributes) {
        if (!vertex || !isRead(*state.shaders->vertex, attribute.location)) {
            continue;
        }
        const bool isPerVertex = attribute.rate == VK_VERTEX_INPUT_RATE_VERTEX;
        if (auto fault =
                checkAttribute(state, attribute, isPerVertex ? *vertex : furthestInstance(range, attribute.divisor))) {
            faults.push_back(std::move(*fault));
        }
    }
    return faults;
}

} // namespace scoria
