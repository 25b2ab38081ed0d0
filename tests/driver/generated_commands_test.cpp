// Device-generated commands.
#include "common/generated_commands.hpp"
#include "support/canvas.hpp"
#include "support/observation.hpp"

namespace scoria::test {
namespace {

using Catch::Contains;

GpuOptions generating(bool validate) {
    return {.api = Api::Recent, .validate = validate, .extensions = generatedCommandExtensions()};
}

/// Each sequence chooses a pipeline, which adds a multiple of `addend` to the sequence's own total in each workgroup.
struct Dispatches {
    static constexpr uint32_t kMaxCount = 4;

    struct Sequence {
        uint32_t pipeline;
        uint32_t addend;
        VkDispatchIndirectCommand groups;
    };

    explicit Dispatches(bool validate = true) : gpu(generating(validate)) {}

    Pipeline adding(uint32_t factor) const {
        const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                     VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
        const Spirv shader = computeShader(R"(
            layout(binding = 0) buffer Totals { uint totals[]; };
            layout(push_constant) uniform Constants { uint addend; uint sequence; };
            void main() { atomicAdd(totals[sequence], addend * )" +
                                           std::to_string(factor) + "); }");
        return {gpu, layout, shader, VK_NULL_HANDLE,
                [&](VkComputePipelineCreateInfo& create) { create.pNext = &flags; }};
    }

    GeneratedCommands describe() const {
        const VkIndirectCommandsExecutionSetTokenEXT choice{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                            VK_SHADER_STAGE_COMPUTE_BIT};
        const VkIndirectCommandsPushConstantTokenEXT addend{{VK_SHADER_STAGE_ALL, 0, 4}};
        const VkIndirectCommandsPushConstantTokenEXT index{{VK_SHADER_STAGE_ALL, 4, 4}};
        return {gpu,
                layout,
                once,
                {.stages = VK_SHADER_STAGE_COMPUTE_BIT,
                 .strideBytes = sizeof(Sequence),
                 .tokens = {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, offsetof(Sequence, pipeline),
                                  {.pExecutionSet = &choice}),
                            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, offsetof(Sequence, addend),
                                  {.pPushConstant = &addend}),
                            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, offsetof(Sequence, groups),
                                  {.pPushConstant = &index}),
                            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, offsetof(Sequence, groups))},
                 .maxCount = kMaxCount,
                 .pipelines = {once, hundredfold}}};
    }

    /// The device itself writes the sequences and their count, just before they run.
    std::vector<uint32_t> run(const std::array<Sequence, kMaxCount>& given, uint32_t sequenceCount) const {
        const Buffer sequences(gpu, sizeof given);
        const Buffer counter(gpu, sizeof sequenceCount);
        gpu.run([&](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, totals, 0, VK_WHOLE_SIZE, 0);
            vkCmdFillBuffer(commands, counter, 0, VK_WHOLE_SIZE, sequenceCount);
            vkCmdUpdateBuffer(commands, sequences, 0, sizeof given, given.data());
            barrier(commands);
            once.bind(commands);
            layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
            generated.execute(commands, sequences, counter.address());
        });
        return totals.read<uint32_t>();
    }

    Gpu gpu;
    Buffer totals{gpu, kMaxCount * sizeof(uint32_t)};
    Layout layout{gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}};
    VkDescriptorSet set = layout.createSet({totals});
    Pipeline once = adding(1);
    Pipeline hundredfold = adding(100);
    GeneratedCommands generated = describe();
};

/// Each sequence binds its own vertices and indices, and draws.
struct Draws {
    static constexpr Box kLeft{2, 2, 20, 20};
    static constexpr Box kRight{12, 8, 30, 28};

    struct Sequence {
        VkBindVertexBufferIndirectCommandEXT vertices;
        VkBindIndexBufferIndirectCommandEXT indices;
        VkDrawIndexedIndirectCommand counts;
    };

    explicit Draws(bool validate = true) : gpu(generating(validate)) {}

    void run() {
        GraphicsInfo info = canvas.state();
        info.dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
        const Pipeline pipeline(gpu, canvas.layout, info);
        const VkIndirectCommandsVertexBufferTokenEXT binding{0};
        const VkIndirectCommandsIndexBufferTokenEXT mode{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
        const GeneratedCommands generated(
            gpu, canvas.layout, pipeline,
            {.stages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT,
             .strideBytes = sizeof(Sequence),
             .tokens = {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, offsetof(Sequence, vertices),
                              {.pVertexBuffer = &binding}),
                        token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, offsetof(Sequence, indices),
                              {.pIndexBuffer = &mode}),
                        token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, offsetof(Sequence, counts))},
             .maxCount = count(sequences)});
        const Buffer memory(gpu, sequences);
        canvas.render([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            generated.execute(commands, memory);
        });
    }

    /// Each corner is followed by one that must be skipped.
    static Corners spacedOut(const Corners& corners) {
        Corners spaced;
        for (const Corner& corner : corners) {
            spaced.insert(spaced.end(), {corner, Corner{}});
        }
        return spaced;
    }

    Gpu gpu;
    Canvas canvas{gpu};
    Buffer red{gpu, canvas.rectangle(kLeft, kRed)};
    Buffer green{gpu, spacedOut(canvas.rectangle(kRight, kGreen))};
    Buffer wideIndices{gpu, sequence<uint32_t>(6)};
    Buffer narrowIndices{gpu, std::vector<uint16_t>{0, 0, 10, 11, 12, 13, 14, 15}};
    std::vector<Sequence> sequences{{{red.address(), 6 * sizeof(Corner), sizeof(Corner)},
                                     {wideIndices.address(), 24, VK_INDEX_TYPE_UINT32},
                                     {6, 1}},
                                    {{green.address(), 12 * sizeof(Corner), 2 * sizeof(Corner)},
                                     {narrowIndices.address(), 16, VK_INDEX_TYPE_UINT16},
                                     {6, 1, 2, -10}}};
};

} // namespace

TEST_CASE("Generated dispatches take their pipelines, constants and count from what the device wrote", "[generated]") {
    const Dispatches dispatches;
    const std::array<Dispatches::Sequence, 4> sequences{
        {{0, 7, {2, 1, 1}}, {1, 5, {1, 3, 1}}, {0, 1, {2, 2, 2}}, {1, 9, {1, 1, 1}}}};
    CHECK(dispatches.run(sequences, 3) == std::vector{14U, 1500U, 8U, 0U});
    CHECK(dispatches.run(sequences, 1000) == std::vector{14U, 1500U, 8U, 900U});
}

TEST_CASE("Generated draws bind their own vertices and indices, and keep their order", "[generated]") {
    Draws draws;
    draws.run();
    draws.canvas.expectBoxes({{Draws::kLeft, kRed}, {Draws::kRight, kGreen}});
}

TEST_CASE("The bounds mode names a sequence whose pipeline is outside its execution set", "[generated][scoria]") {
    const Setting bounds("SCORIA_DEBUG", "bounds");
    const Dispatches dispatches(false);
    const DriverMessages messages(dispatches.gpu);
    CHECK(dispatches.run({{{0, 7, {1, 1, 1}}, {2, 5, {1, 1, 1}}, {1, 1, {1, 1, 1}}}}, 3) ==
          std::vector{7U, 0U, 100U, 0U});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Contains("generated sequence 1 needs entry 2 of its execution set"));
}

TEST_CASE("The bounds mode names a sequence with an address that no buffer holds", "[generated][scoria]") {
    const bool spoilsIndices = GENERATE(false, true);
    const Setting bounds("SCORIA_DEBUG", "bounds");
    Draws draws(false);
    const DriverMessages messages(draws.gpu);
    (spoilsIndices ? draws.sequences[0].indices.bufferAddress : draws.sequences[0].vertices.bufferAddress) = 0x1230;
    draws.run();
    draws.canvas.expectBoxes({{Draws::kRight, kGreen}});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Contains(spoilsIndices ? "generated sequence 0 has its indices"
                                                          : "generated sequence 0 has its vertices") &&
                                       Contains("at device address 0x1230, which no buffer holds"));
}

} // namespace scoria::test
