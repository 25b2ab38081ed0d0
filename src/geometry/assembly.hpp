// Primitive assembly: from a run of vertices with restarts in it to the corners of points, lines or triangles.
#pragma once

#include "scoria/vulkan.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace scoria {

/// Stands for a restart in a run of vertex numbers.
inline constexpr uint32_t kRestart = UINT32_MAX;

struct TopologyShape {
    uint32_t corners;       ///< 1, 2 or 3, unless adjacent vertices or control points count.
    uint32_t firstVertices; ///< What the first primitive takes.
    uint32_t step;          ///< What each further one takes.

    [[nodiscard]] uint32_t primitivesIn(uint32_t vertexCount) const {
        return vertexCount < firstVertices ? 0 : (vertexCount - firstVertices) / step + 1;
    }
};

TopologyShape shapeOf(VkPrimitiveTopology topology);

struct AssemblyRules {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool provokingVertexLast = false;
    bool hasRestarts = false;
    bool startsOdd = false; ///< Whether the run starts at an odd triangle of a strip.
};

/// Writes the corners of each primitive, at most three for each vertex, and gives the number of primitives.
/// A triangle starts at its provoking vertex and keeps its winding. A line keeps its direction.
uint32_t assemble(const AssemblyRules& rules, std::span<const uint32_t> vertices, uint32_t* corners);

/// Gives each primitive of each instance a flag, set if a restart lies between it and the one before.
void markRestarts(TopologyShape shape, std::span<const uint32_t> vertices, uint32_t instanceCount,
                  std::vector<uint8_t>& followsRestart);

// These append primitives as later shaders and transform feedback see them.
/// As assemble(), but a triangle ends with its provoking vertex if the rules have that last.
void appendInOrder(const AssemblyRules& rules, std::span<const uint32_t> vertices, std::vector<uint32_t>& corners);
/// For patches, and for adjacency except in triangle strips: each primitive is consecutive vertices.
void appendWholePrimitives(TopologyShape shape, std::span<const uint32_t> vertices, std::vector<uint32_t>& corners);
/// Only the triangles whose own six positions lie in [begin, end). They may use two more on either side.
void appendStripsWithAdjacency(const AssemblyRules& rules, std::span<const uint32_t> vertices, size_t begin, size_t end,
                               std::vector<uint32_t>& corners);

} // namespace scoria
