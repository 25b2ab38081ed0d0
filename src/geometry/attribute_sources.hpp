// Works out, from the vertex input state and the bound buffers, where each attribute lies and how far it may be read.
#pragma once

#include "scoria/format.hpp"
#include "scoria/geometry_abi.hpp"
#include "src/state/graphics_state.hpp"

#include <algorithm>

namespace scoria {

inline AttributeSource attributeSource(const VertexAttribute& attribute, std::span<const VertexBuffer> buffers) {
    const VertexBuffer buffer = attribute.binding < buffers.size() ? buffers[attribute.binding] : VertexBuffer{};
    const uint64_t firstEndBytes = uint64_t{attribute.offsetBytes} + formatInfo(attribute.format).blockBytes;
    if (buffer.sizeBytes < firstEndBytes) {
        return {.divisor = attribute.divisor};
    }
    const uint64_t last =
        buffer.strideBytes == 0 ? UINT32_MAX : (buffer.sizeBytes - firstEndBytes) / buffer.strideBytes;
    return {.address = buffer.address + attribute.offsetBytes,
            .strideBytes = buffer.strideBytes,
            .lastElement = static_cast<uint32_t>(std::min<uint64_t>(last, UINT32_MAX)),
            .divisor = attribute.divisor,
            .hasElements = 1};
}

} // namespace scoria
