// Reads the corners of triangles for an acceleration structure, 16 triangles at a time.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

using TriangleCorners = std::array<float, 9>;

struct PrimitivePlace {
    uint32_t geometry;
    uint32_t primitive;
};

struct TriangleFetchWork {
    const PrimitivePlace* places = nullptr; ///< All of one geometry.
    const std::byte* vertices = nullptr;    ///< The one that index zero names.
    const std::byte* indices = nullptr;
    uint32_t strideBytes = 0;
    TriangleCorners* corners = nullptr; ///< With room for whole batches.
    uint32_t count = 0;
};

struct TriangleFetchKey {
    using Routine = TypedRoutine<NoArgument, TriangleFetchWork>;
    static constexpr std::string_view kName = "triangle fetch";

    VkFormat format;
    uint32_t indexBytes; ///< Zero if vertices are taken in order.
    uint32_t isFar;      ///< Whether an index or a vertex may lie 2 GiB or more from the first.
};

ir::Function generate(const TriangleFetchKey& key);

} // namespace scoria::jit
