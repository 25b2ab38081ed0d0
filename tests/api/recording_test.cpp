// What recording copies and shares, and how render pass objects are planned.
#include "icd/image/sampler.hpp"
#include "icd/pipeline/render_pass.hpp"
#include "src/recording/graphics_tracker.hpp"
#include "src/recording/resource_tracker.hpp"
#include "tests/fake_shader.hpp"

#include <catch2/catch.hpp>

#include <set>

namespace scoria {

TEST_CASE("A reset arena records into the chunks that it had before") {
    ChunkPool pool;
    Arena arena(pool);
    const auto fill = [&] {
        std::set<void*> places;
        for (int index = 0; index < 10; ++index) {
            places.insert(arena.allocate<std::byte>(20'000));
        }
        return places;
    };
    const std::set<void*> first = fill();
    arena.reset();
    const auto takesFreedMemory = std::make_unique<std::byte[]>(100'000);
    CHECK(first.size() == 10);
    CHECK(fill() == first);
}

TEST_CASE("A draw gets new copies of only the state that changed, and earlier draws keep theirs") {
    ChunkPool pool;
    Arena arena(pool);
    GraphicsTracker graphics;
    ResourceTracker resources;
    const std::byte memory[8] = {};
    test::FakeShader shader;
    shader.facts.pushConstantBytes = 16;
    graphics.bindShader(VK_SHADER_STAGE_VERTEX_BIT, &shader);
    const auto draw = [&] { return graphics.snapshot(arena, resources); };
    graphics.bindVertexBuffer(0, memory, 4);
    const DrawState* first = draw();
    CHECK(draw() == first);

    graphics.bindVertexBuffer(0, memory + 4, 4);
    resources.pushConstants(4, 1, "x");
    const DrawState* second = draw();
    CHECK(first->vertexBuffers[0].address == memory);
    CHECK(second->vertexBuffers[0].address == memory + 4);
    CHECK(first->bindings.pushConstants[4] == std::byte{0});
    CHECK(second->bindings.pushConstants[4] == std::byte{'x'});
    CHECK(second->shaders == first->shaders);
    CHECK(second->fixedFunction == first->fixedFunction);
    CHECK(second->viewports.data() == first->viewports.data());
    CHECK(second->bindings.descriptorSets == first->bindings.descriptorSets);

    resources.pushConstants(200, 1, "y");
    draw();
    test::FakeShader wider;
    wider.facts.pushConstantBytes = kMaxPushConstantBytes;
    graphics.bindShader(VK_SHADER_STAGE_FRAGMENT_BIT, &wider);
    CHECK(draw()->bindings.pushConstants[200] == std::byte{'y'});

    graphics.changeFixedState().rasterization.cullMode = VK_CULL_MODE_BACK_BIT;
    CHECK(draw()->fixedFunction->rasterization.cullMode == VK_CULL_MODE_BACK_BIT);
    CHECK(first->fixedFunction->rasterization.cullMode == VK_CULL_MODE_NONE);
    graphics.changeFixedState().rasterization.cullMode = VK_CULL_MODE_NONE;
    CHECK(draw()->fixedFunction == first->fixedFunction);
}

TEST_CASE("A sampler is anisotropic unless both of its filters are nearest") {
    const auto isAnisotropic = [](VkFilter magnify, VkFilter minify) {
        const Sampler sampler(
            {.magFilter = magnify, .minFilter = minify, .anisotropyEnable = VK_TRUE, .maxAnisotropy = 4},
            kNewestArithmetic);
        return std::bit_cast<SamplerKey>(sampler.descriptor().samplerKey).isAnisotropic != 0;
    };
    CHECK(isAnisotropic(VK_FILTER_LINEAR, VK_FILTER_NEAREST));
    CHECK(isAnisotropic(VK_FILTER_NEAREST, VK_FILTER_LINEAR));
    CHECK_FALSE(isAnisotropic(VK_FILTER_NEAREST, VK_FILTER_NEAREST));
}

TEST_CASE("Each view of an attachment is cleared in the first subpass that uses it, and discarded only in the last") {
    const VkAttachmentDescription2 attachment = {.format = VK_FORMAT_R8_UNORM,
                                                 .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                 .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE};
    const VkAttachmentReference2 color = {.attachment = 0};
    std::vector<VkSubpassDescription2> subpasses;
    for (const uint32_t viewMask : {0b001, 0b011, 0b100}) {
        subpasses.push_back({.viewMask = viewMask, .colorAttachmentCount = 1, .pColorAttachments = &color});
    }
    const RenderPass pass(VkRenderPassCreateInfo2{
        .attachmentCount = 1, .pAttachments = &attachment, .subpassCount = 3, .pSubpasses = subpasses.data()});
    CHECK(pass.subpass(0).colors[0].loads);
    CHECK_FALSE(pass.subpass(0).colors[0].stores);
    CHECK_FALSE(pass.subpass(1).colors[0].loads);
    REQUIRE(pass.subpass(1).earlyClears.size() == 1);
    CHECK(pass.subpass(1).earlyClears[0].viewMask == 0b010);
    CHECK(pass.subpass(2).colors[0].loads);
    CHECK(pass.subpass(2).colors[0].stores);
    CHECK(pass.subpass(2).earlyClears.empty());
}

} // namespace scoria
