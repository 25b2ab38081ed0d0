#include "src/checks/draw_bounds.hpp"

#include "base/format/format.hpp"
#include "jit/shader/shader.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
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

/// The index that gives the highest vertex once `offset` is added, where a negative vertex counts as a huge one.
/// Restarts are passed over, and nothing comes back if there is no other index.
template <typename Index>
std::optional<uint32_t> furthestIndex(const std::byte* first, uint64_t count, std::optional<uint32_t> restart,
                                      uint32_t offset) {
    const auto at = [&](uint64_t position) {
        Index index = 0;
        std::memcpy(&index, first + position * sizeof index, sizeof index);
        return index;
    };
    std::optional<uint32_t> furthest;
    const auto take = [&](uint32_t index) {
        furthest = index != restart && (!furthest || index + offset > *furthest + offset) ? index : furthest;
    };
    // The compiler makes vector code of a block. Its highest index stands for it, unless a restart or a wrap is in it.
    constexpr uint64_t kBlock = 256;
    for (uint64_t start = 0; start < count; start += kBlock) {
        if (count - start >= kBlock) {
            Index lowest = std::numeric_limits<Index>::max();
            Index highest = 0;
            for (uint64_t i = 0; i < kBlock; ++i) {
                lowest = std::min(lowest, at(start + i));
                highest = std::max(highest, at(start + i));
            }
            if (highest != restart && lowest + offset <= highest + offset) {
                take(highest);
                continue;
            }
        }
        for (uint64_t position = start; position < std::min(start + kBlock, count); ++position) {
            take(at(position));
        }
    }
    return furthest;
}

/// Nothing if every index is a restart.
std::optional<Element> furthestVertex(const DrawState& state, const DrawRange& range) {
    if (!range.indexed) {
        const uint32_t last = range.first + range.count - 1;
        return Element{last, "vertex " + to_string(last)};
    }
    const IndexBuffer& indices = state.indexBuffer;
    const uint64_t boundCount = indices.sizeBytes / indices.indexBytes;
    const uint64_t first = std::min<uint64_t>(range.first, boundCount);
    const uint64_t count = std::min<uint64_t>(range.count, boundCount - first);
    const auto offset = static_cast<uint32_t>(range.vertexOffset);
    const auto restart =
        state.fixedFunction->rasterization.primitiveRestart ? std::optional(indices.restartIndex) : std::nullopt;
    const auto search = indices.indexBytes == 1   ? furthestIndex<uint8_t>
                        : indices.indexBytes == 2 ? furthestIndex<uint16_t>
                                                  : furthestIndex<uint32_t>;
    std::optional<uint32_t> index = search(indices.address + first * indices.indexBytes, count, restart, offset);
    // All the indices past the buffer are zero.
    if (count < range.count && restart != 0U && (!index || offset > *index + offset)) {
        index = 0;
    }
    if (!index) {
        return std::nullopt;
    }
    const std::string words = offset != 0 ? " with vertex offset " + to_string(range.vertexOffset) : "";
    return Element{*index + offset, "index " + to_string(*index) + words};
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
