// Works out, from the vertex input state and the bound buffers, where each attribute lies and how far it may be read.
#pragma once

#include "base/format/format.hpp"
#include "scoria/geometry_abi.hpp"
#include "src/state/graphics_state.hpp"

#include <algorithm>

namespace scoria {

inline AttributeSource attributeSource(const VertexAttribute& attribute, std::span<const VertexBuffer> buffers) {
    const VertexBuffer buffer = attribute.binding < buffers.size() ? buffers[attribute.binding] : VertexBuffer{};
    const uint64_t firstEndBytes = uint64_t{attribute.offsetBytes} + formatInfo(attribute.format).blockBytes;
    if (buffer.sizeBytes < firstEndBytes) {
        static constexpr std::byte kZeros[32] = {};
        return {.address = kZeros, .divisor = attribute.divisor};
    }
    const uint64_t last =
        buffer.strideBytes == 0 ? UINT32_MAX : (buffer.sizeBytes - firstEndBytes) / buffer.strideBytes;
    return {.address = buffer.address + attribute.offsetBytes,
            .strideBytes = buffer.strideBytes,
            .lastElement = static_cast<uint32_t>(std::min<uint64_t>(last, UINT32_MAX)),
            .divisor = attribute.divisor};
}

/// How many whole batches of consecutive elements, from `first` on, lie inside the range and within a 32-bit offset.
inline uint32_t batchesInside(const AttributeSource& source, uint32_t first) {
    const uint64_t inRange = first <= source.lastElement ? uint64_t{source.lastElement} - first + 1 : 0;
    const bool isNear = inRange * source.strideBytes <= INT32_MAX;
    return static_cast<uint32_t>((isNear ? inRange : INT32_MAX / source.strideBytes) / kLanes);
}

/// Fills in the attributes, and the streams to prefetch, of a VertexWork for `vertexCount` vertices of one instance,
/// and cuts its run short where an attribute's range ends.
inline void describeAttributes(const DrawState& state, size_t vertexCount, VertexWork& work) {
    constexpr size_t kVerticesAhead = 96;
    constexpr uint32_t kWidestStreamBytes = 192;
    uint32_t streamedBindings = 0;
    work.streamCount = 0;
    for (const VertexAttribute& attribute : state.vertexInput->attributes) {
        const AttributeSource& source = work.attributes[attribute.location % kMaxVertexAttributes] =
            attributeSource(attribute, state.vertexBuffers);
        if (attribute.rate == VK_VERTEX_INPUT_RATE_VERTEX) {
            work.runBatches = std::min(work.runBatches, batchesInside(source, work.vertexIndices.first));
        }
        const uint32_t binding = 1U << attribute.binding % kMaxVertexBindings;
        if (vertexCount > kVerticesAhead && attribute.rate == VK_VERTEX_INPUT_RATE_VERTEX &&
            source.strideBytes <= kWidestStreamBytes && (streamedBindings & binding) == 0) {
            streamedBindings |= binding;
            const uint64_t ahead = reinterpret_cast<uint64_t>(source.address) + kVerticesAhead * source.strideBytes;
            for (uint32_t at = 0; at < kLanes * source.strideBytes && work.streamCount < std::size(work.streams);
                 at += VertexStream::kBytes) {
                work.streams[work.streamCount++] = {ahead + at, source.strideBytes};
            }
        }
    }
}

} // namespace scoria
