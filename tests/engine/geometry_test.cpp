// The parts of the front end that need no shader: assembly, cutting draws, clipping and tessellation.
#include "src/geometry/assembly.hpp"
#include "src/geometry/clipper.hpp"
#include "src/geometry/pieces.hpp"
#include "src/geometry/tessellator.hpp"
#include "tests/fake_shader.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {
namespace {

using Numbers = std::vector<uint32_t>;

Numbers cornersOf(const AssemblyRules& rules, const Numbers& vertices) {
    Numbers corners(3 * vertices.size());
    corners.resize(assemble(rules, vertices, corners.data()) * shapeOf(rules.topology).corners);
    return corners;
}

struct Cutter {
    /// The pieces of one draw.
    std::vector<Piece> cut(VkPrimitiveTopology topology, const DrawRange& range) {
        const RasterizationState rasterization = {.topology = topology};
        const PrimitiveState primitives = {.rasterization = &rasterization};
        std::vector<Piece> pieces;
        const auto take = [&] {
            for (uint32_t i = 0; i < chunks.count(); ++i) {
                std::ranges::copy(chunks[i].pieces, std::back_inserter(pieces));
            }
            chunks.clear();
            ++takeCount;
        };
        const DrawState state;
        chunks.add({.state = state, .range = range, .primitives = &primitives}, 0, 0, take);
        take();
        return pieces;
    }

    QuietEngine engine;
    Chunks chunks{engine.routines};
    uint32_t takeCount = 0;
};

} // namespace

TEST_CASE("Strips and fans keep their winding, and start each triangle at its provoking vertex") {
    const Numbers run = {0, 1, 2, 3, kRestart, 4, 5, 6};
    CHECK(cornersOf({VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, false, true}, run) == Numbers{0, 1, 2, 1, 3, 2, 4, 5, 6});
    CHECK(cornersOf({VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, true, true}, run) == Numbers{2, 0, 1, 3, 2, 1, 6, 4, 5});
    CHECK(cornersOf({VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, false, true}, run) == Numbers{1, 2, 0, 2, 3, 0, 5, 6, 4});
    CHECK(cornersOf({VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, false, true}, run) == Numbers{0, 1, 1, 2, 2, 3, 4, 5, 5, 6});
    CHECK(cornersOf({VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, false, true}, run) == Numbers{0, 1, 2, 4, 5, 6});
}

TEST_CASE_METHOD(Cutter, "The pieces of a draw hold each primitive of each instance once, in order") {
    const auto topology = GENERATE(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                                   VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    const uint32_t count = GENERATE(3U, 1536U, 1539U, 20'001U);
    const TopologyShape shape = shapeOf(topology);
    uint64_t done = 0;
    for (const Piece& piece : cut(topology, {.count = count, .instanceCount = 5})) {
        REQUIRE(uint64_t{piece.firstInstance} * shape.primitivesIn(count) + piece.firstPrimitive == done);
        done += uint64_t{shape.primitivesIn(piece.end - piece.begin)} * piece.instanceCount;
    }
    CHECK(done == uint64_t{5} * shape.primitivesIn(count));
}

TEST_CASE_METHOD(Cutter, "Small instances share a piece, and a huge draw is run in parts") {
    CHECK(cut(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, {.count = 6, .instanceCount = 500}).size() == 1);
    CHECK(takeCount == 1);
    cut(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, {.count = 3072, .instanceCount = 40'000});
    CHECK(takeCount > 2);
}

TEST_CASE("Clipping to the near plane keeps the weights of the corners") {
    const RasterizationState rasterization;
    const jit::ShaderInfo shader;
    const PrimitiveState state = {.rasterization = &rasterization, .shader = &shader};
    const ViewportTransform viewport = {{4096, 4096, 1}, {4096, 4096, 0}};
    std::array<ClipOutputs, 3> corners = {
        {{.position = {0, 0, -0.5F, 1}}, {.position = {1, 0, 0.5F, 1}}, {.position = {0, 1, 0.5F, 1}}}};
    Clipper clipper;
    const std::span<const ClipVertex> polygon = clipper.clip(state, viewport, corners);
    REQUIRE(polygon.size() == 4);
    for (const ClipVertex& vertex : polygon) {
        CHECK(vertex.position[2] >= 0);
        CHECK(vertex.position[0] == vertex.weights[1]);
        CHECK(vertex.position[1] == vertex.weights[2]);
    }
    corners[1].position[2] = corners[2].position[2] = -1;
    CHECK(clipper.clip(state, viewport, corners).empty());
}

TEST_CASE("The triangles of a tessellated patch cover its domain, and all wind one way") {
    const jit::Domain domain = GENERATE(jit::Domain::Triangles, jit::Domain::Quads);
    const jit::Spacing spacing =
        GENERATE(jit::Spacing::Equal, jit::Spacing::FractionalEven, jit::Spacing::FractionalOdd);
    const float level = GENERATE(1.0F, 2.5F, 7.0F, 64.0F);
    Tessellator tessellator;
    tessellator.run({.domain = domain, .spacing = spacing}, {{level, 3, 1, 9.5F}, {level, 4.25F}},
                    GENERATE(Arithmetic::Revision1, Arithmetic::Revision2));
    double signedArea = 0;
    double area = 0;
    for (size_t i = 0; i < tessellator.corners().size(); i += 3) {
        const auto point = [&](size_t corner) { return tessellator.points()[tessellator.corners()[i + corner]]; };
        const double half = (double{point(1).u - point(0).u} * (point(2).v - point(0).v) -
                             double{point(2).u - point(0).u} * (point(1).v - point(0).v)) /
                            2;
        signedArea += half;
        area += std::abs(half);
    }
    CHECK(area == Approx(domain == jit::Domain::Quads ? 1 : 0.5));
    CHECK(std::abs(signedArea) == Approx(area));
}

TEST_CASE("Each revision of the arithmetic has its own place for the short segments of fractional spacing") {
    const auto [arithmetic, level, shortest] =
        GENERATE(table<Arithmetic, float, size_t>({{Arithmetic::Revision1, 6.5F, 0},
                                                   {Arithmetic::Revision2, 2.5F, 1},
                                                   {Arithmetic::Revision2, 6.5F, 3},
                                                   {Arithmetic::Revision2, 8.5F, 1}}));
    Tessellator tessellator;
    tessellator.run({.domain = jit::Domain::Isolines, .spacing = jit::Spacing::FractionalEven}, {{1, level}, {}},
                    arithmetic);
    std::vector<float> lengths;
    for (size_t i = 0; i < tessellator.points().size() / 2; ++i) {
        lengths.push_back(tessellator.points()[i + 1].u - tessellator.points()[i].u);
    }
    CHECK(static_cast<size_t>(std::ranges::min_element(lengths) - lengths.begin()) == shortest);
}

} // namespace scoria::test
