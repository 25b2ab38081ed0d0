// Work that a program did not ask for stays unseen: vertices that no index names, helpers and idle lanes.
#include "support/canvas.hpp"

namespace scoria::test {
namespace {

const std::string kAddresses = R"(
    #extension GL_EXT_buffer_reference : require
    #extension GL_EXT_buffer_reference_uvec2 : require
    layout(buffer_reference) readonly buffer Word { uint value; };
    layout(buffer_reference) readonly buffer Table { Word entries[]; };
    layout(buffer_reference) readonly buffer Parents { uint parents[]; };
    layout(push_constant) uniform Constants { Table table; Parents tree; };
)";

struct Vertex {
    std::array<float, 4> position;
    uint32_t slot;
};

struct Roots {
    VkDeviceAddress table;
    VkDeviceAddress tree;
};

/// Draws a triangle over the whole canvas from vertices 0, 1 and 3. `green` is a GLSL expression of `slot`, which is
/// zero in those and `junkSlot` in vertex 2.
void expectHoleUnseen(const std::string& green, uint32_t junkSlot, const std::vector<uint16_t>& indexList,
                      uint32_t instances) {
    const Gpu gpu;
    Canvas canvas(gpu);
    const Buffer one(gpu, std::vector<uint32_t>{1});
    const Buffer table(gpu, std::vector<VkDeviceAddress>{one.address(), 0});
    // Node 0 is the root, and node 1 is its own parent.
    const Buffer tree(gpu, std::vector<uint32_t>{0, 1});
    const Buffer vertices(
        gpu,
        std::vector<Vertex>{{{-1, -1, 0, 1}, 0}, {{3, -1, 0, 1}, 0}, {{0, 0, 0, 1}, junkSlot}, {{-1, 3, 0, 1}, 0}});
    const Buffer indices(gpu, indexList);

    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    info.primitiveRestart = true;
    info.input = {{{0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX}},
                  {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}, {1, 0, VK_FORMAT_R32_UINT, offsetof(Vertex, slot)}}};
    info.vertex = vertexShader("#extension GL_KHR_shader_subgroup_arithmetic : require" + kAddresses + R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in uint slot;
        layout(location = 0) out vec4 tint;
        uint climb(uint node) { while (node != 0) { node = tree.parents[node]; } return 1; }
        uint halve(uint number) { while (number != 0) { number = (number + 1) / 2; } return 1; }
        void main() { gl_Position = position; tint = vec4(0, )" +
                               green + ", 0, 1); }");
    const Pipeline pipeline(gpu, canvas.layout, info);
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        canvas.layout.push(commands, Roots{table.address(), tree.address()});
        bindVertexBuffer(commands, 0, vertices);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(commands, count(indexList), instances, 0, 0, 0);
    });
    canvas.expectBoxes({{canvas.whole(), kGreen}});
}

} // namespace

TEST_CASE("A vertex that no index names is not shaded where that could show") {
    const auto [green, junkSlot] = GENERATE(table<std::string, uint32_t>({
        {"table.entries[slot].value", 0x7FFFFFF0},
        {"table.entries[slot].value", 1},
        {"climb(slot)", 1},
        {"halve(slot)", 5},
        {"1 + subgroupMax(slot)", 7},
    }));
    const auto indices = GENERATE(std::vector<uint16_t>{0, 1, 3}, std::vector<uint16_t>{0xFFFF, 3, 0, 1, 0xFFFF, 0});
    CAPTURE(green, junkSlot, indices);
    expectHoleUnseen(green, junkSlot, indices, GENERATE(1, 3));
}

TEST_CASE("A demoted fragment that no derivative needs neither faults nor spins", "[scoria]") {
    const std::string green = GENERATE("table.entries[side].value", "climb(side)");
    const Gpu gpu;
    Canvas canvas(gpu);
    const Buffer one(gpu, std::vector<uint32_t>{1});
    const Buffer table(gpu, std::vector<VkDeviceAddress>{one.address(), 0});
    const Buffer tree(gpu, std::vector<uint32_t>{0, 1});
    GraphicsInfo info = canvas.state();
    info.fragment = fragmentShader("#extension GL_EXT_demote_to_helper_invocation : require" + kAddresses + R"(
        layout(location = 0) out vec4 color;
        uint climb(uint node) { while (node != 0) { node = tree.parents[node]; } return 1; }
        void main() {
            uint side = gl_FragCoord.x > 13 ? 1 : 0;
            if (side == 1) { demote; }
            color = vec4(0, )" + green +
                                   ", 0, 1); }");
    canvas.draw(info, canvas.rectangle(canvas.whole(), kRed), [&](VkCommandBuffer commands) {
        canvas.layout.push(commands, Roots{table.address(), tree.address()});
    });
    canvas.expectBoxes({{{0, 0, 13, 32}, kGreen}});
}

TEST_CASE("A helper neither counts nor retries a compare-and-swap for ever", "[scoria]") {
    const Gpu gpu;
    Canvas canvas(gpu, {.bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    const Buffer total(gpu, std::vector<uint32_t>{1000});
    const VkDescriptorSet set = canvas.layout.createSet({total});
    const Box box{3, 5, 10, 8};
    canvas.draw(canvas.state(R"(
        layout(binding = 0) coherent buffer Total { uint total; };
        void main() {
            uint seen;
            do { seen = total; } while (atomicCompSwap(total, seen, seen + 1) != seen);
            color = vec4(0, dFdx(gl_FragCoord.x), 0, 1);
        })"),
                canvas.rectangle(box, kRed), [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
    canvas.expectBoxes({{box, kGreen}});
    CHECK(total.read<uint32_t>()[0] == 1000 + 7 * 3);
}

TEST_CASE("A load through a device address happens only where its branch or loop is entered") {
    const std::string statement =
        GENERATE("if (own < limit) { sum = Word(wild).value; }", "if (limit != 0) { sum = Word(wild).value; }",
                 "for (uint i = 0; i < limit; ++i) { sum += Word(wild).value; }",
                 "for (uint i = 0; i < limit * own; ++i) { sum += Word(wild).value; }",
                 "sum = own % 3 == limit + 3 ? Word(wild).value : 7",
                 "if (own != 5) { wild = good; } if (own != 5) { sum = Word(wild).value; }");
    CAPTURE(statement);
    const Gpu gpu;
    const Buffer seven(gpu, std::vector<uint32_t>{7});
    const Buffer inputs(gpu, std::vector<uint64_t>{8, seven.address(), 0});
    const Buffer sums(gpu, 37 * sizeof(uint32_t));
    dispatch(gpu,
             R"(
        #extension GL_EXT_buffer_reference : require
        #extension GL_EXT_buffer_reference_uvec2 : require
        layout(local_size_x = 37) in;
        layout(buffer_reference, buffer_reference_align = 4) readonly buffer Word { uint value; };
        layout(binding = 0) restrict readonly buffer Inputs { uvec2 bad, good; uint limit; };
        layout(binding = 1) buffer Sums { uint sums[]; };
        void main() {
            uint own = gl_LocalInvocationIndex, sum = 7;
            uvec2 wild = bad;)" +
                 statement + "; sums[own] = sum; }",
             {inputs, sums});
    CHECK(sums.read<uint32_t>() == std::vector<uint32_t>(37, 7));
}

} // namespace scoria::test
