// How draws are planned, and how a pass runs, with shaders that do nothing.
#include "src/image/surfaces.hpp"
#include "src/render/renderer.hpp"
#include "tests/fake_shader.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {
namespace {

/// An opaque, depth-tested draw to one colour attachment.
struct Scene {
    Scene() {
        fragment.facts.outputs.push_back({});
        fixedFunction.blend.attachments[0].colorWriteMask = 15;
        fixedFunction.depthStencil = {.depthTest = true, .depthWrite = true, .depthCompare = VK_COMPARE_OP_LESS};
        targets.area.extent = {kSide, kSide};
        targets.colors[0].surface = surfaceOf(colors, VK_FORMAT_R8G8B8A8_UINT);
        targets.depth.surface = surfaceOf(depths, VK_FORMAT_D32_SFLOAT);
    }

    static Surface surfaceOf(std::vector<uint32_t>& texels, VkFormat format) {
        Surface surface;
        surface.address = reinterpret_cast<std::byte*>(texels.data());
        surface.format = format;
        surface.width = surface.height = kSide;
        surface.layers = 1;
        return withSamples(surface, 1);
    }

    [[nodiscard]] FragmentState plan(bool isPlain = false) const {
        return planFragments(state, PassLayout(targets).attachments, {}, {}, {.debug = {.plain = isPlain}}).state;
    }

    static constexpr uint32_t kSide = 100;
    std::vector<uint32_t> colors = std::vector<uint32_t>(size_t{kSide} * kSide);
    std::vector<uint32_t> depths = colors;
    RenderTargets targets;
    FakeShader vertex{VK_SHADER_STAGE_VERTEX_BIT};
    FakeShader fragment{VK_SHADER_STAGE_FRAGMENT_BIT};
    GraphicsShaders shaders = {.vertex = &vertex, .fragment = &fragment};
    VertexInput input;
    FixedFunctionState fixedFunction;
    DrawState state = {.shaders = &shaders,
                       .vertexInput = &input,
                       .fixedFunction = &fixedFunction,
                       .bindings = noBindings(),
                       .isSimple = true};
};

} // namespace

TEST_CASE_METHOD(Scene, "An opaque draw is deferred, and one that writes no colour only tests depth") {
    REQUIRE(plan().takes<way::Deferred>() != nullptr);
    CHECK(plan().takes<way::Deferred>()->mixesQuads);
    fragment.facts.needsQuads = true;
    CHECK_FALSE(plan().takes<way::Deferred>()->mixesQuads);
    CHECK(plan(true).routineDecides());
    fixedFunction.blend.attachments[0].colorWriteMask = 0;
    CHECK(plan().takes<way::TestsOnly>() != nullptr);
}

TEST_CASE_METHOD(Scene, "A draw whose hidden fragments can leave a trace is shaded in order") {
    bool routineDecides = true;
    SECTION("It keeps a channel") {
        fixedFunction.blend.attachments[0].colorWriteMask = 7;
        routineDecides = false;
    }
    SECTION("It discards") {
        fragment.facts.discards = true;
    }
    SECTION("It writes memory") {
        fragment.facts.hasSideEffects = true;
    }
    SECTION("It writes memory after early tests") {
        fragment.facts.hasSideEffects = fragment.facts.earlyFragmentTests = true;
        routineDecides = false;
    }
    CHECK(plan().takes<way::Ordered>() != nullptr);
    CHECK(plan().routineDecides() == routineDecides);
}

TEST_CASE_METHOD(Scene, "A pass covers only what all its attachments have") {
    targets.area = {{70, 10}, {500, 500}};
    targets.depth.surface.height = 50;
    const TileGrid grid = PassLayout(targets).grid;
    CHECK(std::array{grid.area.left, grid.area.top, grid.area.right, grid.area.bottom} == std::array{70, 10, 99, 49});
    CHECK(grid.count() == 1);
}

TEST_CASE_METHOD(Scene, "Draws keep their order, their cuts and their shared state, however many threads plan them") {
    constexpr uint32_t kDrawCount = 1000;
    const auto chunkEnds = [&](uint32_t threads) {
        QuietEngine engine(threads);
        Team team(engine);
        const PassLayout layout(targets);
        PassWork work(team, layout);
        for (uint32_t i = 0; i < kDrawCount; ++i) {
            const DrawCall call = {&state, {.count = 3 + i % 7 * 30, .first = i, .instanceCount = 1}};
            i % 300 == 299 ? work.sliceForNext().add(call, {}, nullptr, [] {}) : work.defer(call, {});
        }
        work.seal();
        CHECK(work.slices().size() == kDrawCount / DrawSlice::kMaxDraws + 1);
        std::vector<uint32_t> ends;
        uint32_t next = 0;
        for (uint32_t number = 0; number < work.chunkCount(); ++number) {
            const PassWork::Chunk chunk = work.chunk(number);
            for (const Piece& piece : chunk.contents.pieces) {
                REQUIRE(chunk.draws[piece.draw].range.first == next++);
                REQUIRE(&work.states()[chunk.draws[piece.draw].fragmentState] == &work.states()[0]);
            }
            ends.push_back(next);
        }
        CHECK(next == kDrawCount);
        return ends;
    };
    CHECK(chunkEnds(1) == chunkEnds(4));
}

TEST_CASE_METHOD(Scene, "A pass touches its attachments only after its gate, whether or not its tiles are cut") {
    QuietEngine engine(GENERATE(1U, 3U, 16U));
    Team team(engine);
    TileHands hands(team.workers.count());
    Renderer renderer(team, hands);
    targets.colors[0].loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
    targets.colors[0].clearValue.color.uint32[0] = 1;
    std::vector<uint32_t> atGate;
    renderer.begin(targets, [&] { atGate = colors; });
    renderer.clear({VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {.uint32 = {2}}}}, {{{5, 3}, {70, 66}}, 0, 1});
    renderer.end();

    CHECK((atGate == std::vector<uint32_t>(colors.size())));
    for (uint32_t i = 0; i < colors.size(); ++i) {
        REQUIRE(colors[i] == (i % kSide - 5 < 70 && i / kSide - 3 < 66 ? 2 : 1));
    }
}

} // namespace scoria::test
