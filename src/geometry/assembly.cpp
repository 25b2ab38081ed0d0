#include "src/geometry/assembly.hpp"

#include <algorithm>
#include <array>

namespace scoria {
namespace {

/// Which vertices are the corners of a primitive, counted from its first. kHub is the first of the whole fan.
using Pattern = std::array<uint8_t, 3>;
constexpr uint8_t kHub = 255;

struct TopologyRow {
    TopologyShape shape;
    Pattern provokingFirst[2]; ///< For even and odd primitives.
    Pattern provokingLast[2];
};

constexpr TopologyRow same(TopologyShape shape, Pattern first, Pattern last) {
    return {shape, {first, first}, {last, last}};
}

/// In the order of VkPrimitiveTopology, from the spec's "Primitive Topologies".
constexpr TopologyRow kTopologies[] = {
    same({1, 1, 1}, {0}, {0}),
    same({2, 2, 2}, {0, 1}, {0, 1}),
    same({2, 2, 1}, {0, 1}, {0, 1}),
    same({3, 3, 3}, {0, 1, 2}, {2, 0, 1}),
    {{3, 3, 1}, {{0, 1, 2}, {0, 2, 1}}, {{2, 0, 1}, {2, 1, 0}}},
    same({3, 3, 1}, {1, 2, kHub}, {2, kHub, 1}),
    same({2, 4, 4}, {1, 2}, {1, 2}),
    same({2, 4, 1}, {1, 2}, {1, 2}),
    same({3, 6, 6}, {0, 2, 4}, {4, 0, 2}),
    {{3, 6, 2}, {{0, 2, 4}, {0, 4, 2}}, {{4, 0, 2}, {4, 2, 0}}},
};

const TopologyRow& rowOf(VkPrimitiveTopology topology) {
    return kTopologies[std::min<size_t>(topology, std::size(kTopologies) - 1)];
}

/// Calls `visit` with the vertices between restarts, and the position of the first.
template <typename Visit>
void forEachStrip(std::span<const uint32_t> vertices, const Visit& visit) {
    for (size_t start = 0; start < vertices.size();) {
        const std::span<const uint32_t> rest = vertices.subspan(start);
        const std::span<const uint32_t> strip(rest.begin(), std::ranges::find(rest, kRestart));
        visit(strip, start);
        start += strip.size() + 1;
    }
}

} // namespace

TopologyShape shapeOf(VkPrimitiveTopology topology) {
    return rowOf(topology).shape;
}

uint32_t assemble(const AssemblyRules& rules, std::span<const uint32_t> vertices, uint32_t* corners) {
    const TopologyRow& row = rowOf(rules.topology);
    const Pattern* patterns = rules.provokingVertexLast ? row.provokingLast : row.provokingFirst;
    uint32_t parity = rules.startsOdd ? 1 : 0;
    uint32_t total = 0;
    for (auto start = vertices.begin(); start != vertices.end();) {
        const auto stop = rules.hasRestarts ? std::find(start, vertices.end(), kRestart) : vertices.end();
        const uint32_t count = row.shape.primitivesIn(static_cast<uint32_t>(stop - start));
        for (uint32_t i = 0; i < count; ++i) {
            const Pattern& pattern = patterns[(i + parity) & 1];
            for (uint32_t corner = 0; corner < row.shape.corners; ++corner) {
                *corners++ = start[pattern[corner] == kHub ? 0 : i * row.shape.step + pattern[corner]];
            }
        }
        total += count;
        parity = 0;
        start = stop == vertices.end() ? stop : stop + 1;
    }
    return total;
}

void markRestarts(TopologyShape shape, std::span<const uint32_t> vertices, uint32_t instanceCount,
                  std::vector<uint8_t>& followsRestart) {
    followsRestart.clear();
    for (uint32_t instance = 0; instance < instanceCount; ++instance) {
        forEachStrip(vertices, [&](std::span<const uint32_t> strip, size_t start) {
            for (uint32_t i = 0; i < shape.primitivesIn(static_cast<uint32_t>(strip.size())); ++i) {
                followsRestart.push_back(i == 0 && start != 0 ? 1 : 0);
            }
        });
    }
}

void appendInOrder(const AssemblyRules& rules, std::span<const uint32_t> vertices, std::vector<uint32_t>& corners) {
    const size_t first = corners.size();
    const uint32_t each = shapeOf(rules.topology).corners;
    corners.resize(first + 3 * vertices.size());
    corners.resize(first + size_t{assemble(rules, vertices, corners.data() + first)} * each);
    for (size_t i = first; each == 3 && rules.provokingVertexLast && i < corners.size(); i += 3) {
        std::rotate(&corners[i], &corners[i + 1], corners.data() + i + 3);
    }
}

void appendWholePrimitives(TopologyShape shape, std::span<const uint32_t> vertices, std::vector<uint32_t>& corners) {
    forEachStrip(vertices, [&](std::span<const uint32_t> strip, size_t /*start*/) {
        for (size_t i = 0; i + shape.corners <= strip.size(); i += shape.step) {
            corners.insert(corners.end(), &strip[i], strip.data() + i + shape.corners);
        }
    });
}

void appendStripsWithAdjacency(const AssemblyRules& rules, std::span<const uint32_t> vertices, size_t begin, size_t end,
                               std::vector<uint32_t>& corners) {
    forEachStrip(vertices, [&](std::span<const uint32_t> strip, size_t start) {
        bool isOdd = start == 0 && rules.startsOdd;
        for (size_t i = start == 0 ? begin : 0; i + 6 <= strip.size() && start + i + 6 <= end; i += 2) {
            const uint32_t before = strip[i == 0 ? 1 : i - 2];
            const uint32_t after = strip[i + 8 <= strip.size() ? i + 6 : i + 5];
            if (!isOdd) {
                corners.insert(corners.end(), {strip[i], before, strip[i + 2], after, strip[i + 4], strip[i + 3]});
            } else if (rules.provokingVertexLast) {
                corners.insert(corners.end(), {strip[i + 2], before, strip[i], strip[i + 3], strip[i + 4], after});
            } else {
                corners.insert(corners.end(), {strip[i], strip[i + 3], strip[i + 4], after, strip[i + 2], before});
            }
            isOdd = !isOdd;
        }
    });
}

} // namespace scoria
