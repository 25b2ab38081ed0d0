// Each dynamic state, given once by the pipeline and once by its command, draws the same bytes.
#include "support/canvas.hpp"

#include <random>

namespace scoria::test {
namespace {

constexpr VkExtent2D kExtent{24, 24};
constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;
constexpr uint16_t kRestart = UINT16_MAX;

/// All the state of a pipeline. Most of it is on, so that changing any one part shows.
struct State {
    VertexInput input;
    VkViewport viewport{0, 0, 24, 24, 0, 1};
    VkRect2D scissor{{}, kExtent};
    VkPipelineInputAssemblyStateCreateInfo assembly{.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                                                    .primitiveRestartEnable = VK_TRUE};
    VkPipelineTessellationStateCreateInfo tessellation{.patchControlPoints = 3};
    VkPipelineTessellationDomainOriginStateCreateInfo domain{};
    VkPipelineViewportDepthClipControlCreateInfoEXT clipControl{};
    VkPipelineRasterizationStateCreateInfo raster{
        .depthBiasEnable = VK_TRUE, .depthBiasSlopeFactor = 2, .lineWidth = 1};
    VkPipelineRasterizationDepthClipStateCreateInfoEXT clip{.depthClipEnable = VK_TRUE};
    VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{};
    VkPipelineRasterizationStateStreamCreateInfoEXT stream{};
    VkPipelineRasterizationLineStateCreateInfoEXT line{.lineRasterizationMode =
                                                           VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT,
                                                       .stippledLineEnable = VK_TRUE,
                                                       .lineStippleFactor = 1,
                                                       .lineStipplePattern = 0x3F3F};
    VkSampleMask sampleMask = 15;
    VkSampleLocationEXT places[4] = {{0.125F, 0.125F}, {0.25F, 0.875F}, {0.5F, 0.5F}, {0.875F, 0.25F}};
    VkPipelineSampleLocationsStateCreateInfoEXT locations{
        .sampleLocationsInfo = {
            VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_4_BIT, {1, 1}, 4}};
    VkPipelineMultisampleStateCreateInfo multisample{.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT};
    VkStencilOpState stencil{.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                             .compareOp = VK_COMPARE_OP_GREATER,
                             .compareMask = 3,
                             .writeMask = 3,
                             .reference = 2};
    VkPipelineDepthStencilStateCreateInfo depth{.depthTestEnable = VK_TRUE,
                                                .depthWriteEnable = VK_TRUE,
                                                .depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
                                                .depthBoundsTestEnable = VK_TRUE,
                                                .stencilTestEnable = VK_TRUE,
                                                .minDepthBounds = 0.6F,
                                                .maxDepthBounds = 1};
    VkPipelineColorBlendAttachmentState attachment =
        blending(VK_BLEND_FACTOR_CONSTANT_COLOR, VK_BLEND_FACTOR_SRC_ALPHA);
    VkPipelineColorBlendStateCreateInfo blend{.logicOp = VK_LOGIC_OP_XOR, .blendConstants = {0.9F, 0.8F, 0.7F, 0.6F}};
    VkBool32 colorWrite = VK_TRUE;
};

/// Calls the command that sets one state, by the end of its name. With no command buffer it does nothing.
struct Setter {
    template <typename... Arguments>
    void operator()(Arguments... arguments) const {
        if (commands != VK_NULL_HANDLE) {
            gpu.function<void (*)(VkCommandBuffer, Arguments...)>(("vkCmdSet" + name).c_str())(commands, arguments...);
        }
    }

    const Gpu& gpu;
    VkCommandBuffer commands;
    std::string name;
};

enum class Shape { Triangles, Lines, Patches, Streams };

struct Row {
    VkDynamicState state;
    const char* command;
    /// Changes the state, and gives the same value to `set`.
    void (*change)(State& state, const Setter& set);
    Shape shape = Shape::Triangles;
    /// What the state needs besides, for the change to show.
    void (*prepare)(State& state) = [](State&) {};
};

constexpr VkStencilFaceFlags kFaces = VK_STENCIL_FACE_FRONT_AND_BACK;

void passAnyDepth(State& state) {
    state.depth.depthCompareOp = VK_COMPARE_OP_ALWAYS;
}

#define SCORIA_ROW(state, command, ...)                                                                                \
    VK_DYNAMIC_STATE_##state, command, [](State& s, const Setter& set) { __VA_ARGS__; }

// clang-format off
const Row kRows[] = {
    {SCORIA_ROW(VIEWPORT, "Viewport", s.viewport = {2, 20, 20, -18, 0.2F, 1}; set(0, 1, &s.viewport))},
    {SCORIA_ROW(VIEWPORT_WITH_COUNT, "ViewportWithCount", s.viewport.x = 3; set(1, &s.viewport))},
    {SCORIA_ROW(SCISSOR, "Scissor", s.scissor = {{3, 5}, {9, 11}}; set(0, 1, &s.scissor))},
    {SCORIA_ROW(SCISSOR_WITH_COUNT, "ScissorWithCount", s.scissor.offset.y = 9; set(1, &s.scissor))},
    {SCORIA_ROW(VERTEX_INPUT_EXT, "", s.input.attributes[1].format = VK_FORMAT_R32G32_SFLOAT;
                if (set.commands) { DynamicVertexInput(set.gpu, s.input).set(set.commands); })},
    {SCORIA_ROW(VERTEX_INPUT_BINDING_STRIDE, "", s.input.bindings[0].stride *= 2; static_cast<void>(set))},
    {SCORIA_ROW(PRIMITIVE_TOPOLOGY, "PrimitiveTopology",
                set(s.assembly.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN))},
    {SCORIA_ROW(PRIMITIVE_RESTART_ENABLE, "PrimitiveRestartEnable", set(s.assembly.primitiveRestartEnable = 0))},
    {SCORIA_ROW(PATCH_CONTROL_POINTS_EXT, "PatchControlPointsEXT", set(s.tessellation.patchControlPoints = 4)),
     Shape::Patches},
    {SCORIA_ROW(TESSELLATION_DOMAIN_ORIGIN_EXT, "TessellationDomainOriginEXT",
                set(s.domain.domainOrigin = VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT)), Shape::Patches},
    {SCORIA_ROW(RASTERIZATION_STREAM_EXT, "RasterizationStreamEXT", set(s.stream.rasterizationStream = 1)),
     Shape::Streams},
    {SCORIA_ROW(RASTERIZER_DISCARD_ENABLE, "RasterizerDiscardEnable", set(s.raster.rasterizerDiscardEnable = 1))},
    {SCORIA_ROW(DEPTH_CLAMP_ENABLE_EXT, "DepthClampEnableEXT", set(s.raster.depthClampEnable = 1)), Shape::Triangles,
     [](State& s) { s.clip.depthClipEnable = 0; s.viewport.maxDepth = 0.8F; s.depth.depthBoundsTestEnable = 0; }},
    {SCORIA_ROW(DEPTH_CLIP_ENABLE_EXT, "DepthClipEnableEXT", set(s.clip.depthClipEnable = 0)), Shape::Triangles,
     [](State& s) { s.raster.depthClampEnable = VK_TRUE; }},
    {SCORIA_ROW(DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, "DepthClipNegativeOneToOneEXT",
                set(s.clipControl.negativeOneToOne = 1))},
    {SCORIA_ROW(PROVOKING_VERTEX_MODE_EXT, "ProvokingVertexModeEXT",
                set(s.provoking.provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT))},
    {SCORIA_ROW(POLYGON_MODE_EXT, "PolygonModeEXT", set(s.raster.polygonMode = VK_POLYGON_MODE_LINE))},
    {SCORIA_ROW(CULL_MODE, "CullMode", set(s.raster.cullMode = VK_CULL_MODE_BACK_BIT))},
    {SCORIA_ROW(FRONT_FACE, "FrontFace", set(s.raster.frontFace = VK_FRONT_FACE_CLOCKWISE))},
    {SCORIA_ROW(DEPTH_BIAS_ENABLE, "DepthBiasEnable", set(s.raster.depthBiasEnable = 0))},
    {SCORIA_ROW(DEPTH_BIAS, "DepthBias", set(s.raster.depthBiasConstantFactor = 1e5F, s.raster.depthBiasClamp = 0.2F,
                                             s.raster.depthBiasSlopeFactor = 5))},
    {SCORIA_ROW(LINE_WIDTH, "LineWidth", set(s.raster.lineWidth = 3)), Shape::Lines},
    {SCORIA_ROW(LINE_RASTERIZATION_MODE_EXT, "LineRasterizationModeEXT",
                set(s.line.lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT)), Shape::Lines},
    {SCORIA_ROW(LINE_STIPPLE_ENABLE_EXT, "LineStippleEnableEXT", set(s.line.stippledLineEnable = 0)), Shape::Lines},
    {SCORIA_ROW(LINE_STIPPLE_EXT, "LineStippleEXT",
                set(s.line.lineStippleFactor = 2, s.line.lineStipplePattern = 0x5555)), Shape::Lines},
    {SCORIA_ROW(DEPTH_TEST_ENABLE, "DepthTestEnable", set(s.depth.depthTestEnable = 0))},
    {SCORIA_ROW(DEPTH_WRITE_ENABLE, "DepthWriteEnable", set(s.depth.depthWriteEnable = 0))},
    {SCORIA_ROW(DEPTH_COMPARE_OP, "DepthCompareOp", set(s.depth.depthCompareOp = VK_COMPARE_OP_NOT_EQUAL))},
    {SCORIA_ROW(DEPTH_BOUNDS_TEST_ENABLE, "DepthBoundsTestEnable", set(s.depth.depthBoundsTestEnable = 0)),
     Shape::Triangles, passAnyDepth},
    {SCORIA_ROW(DEPTH_BOUNDS, "DepthBounds", set(s.depth.minDepthBounds = 0.1F, s.depth.maxDepthBounds = 1)),
     Shape::Triangles, passAnyDepth},
    {SCORIA_ROW(STENCIL_TEST_ENABLE, "StencilTestEnable", set(s.depth.stencilTestEnable = 0)), Shape::Triangles,
     [](State& s) { s.stencil.reference = 1; }},
    {SCORIA_ROW(STENCIL_OP, "StencilOp", set(kFaces, s.stencil.failOp = VK_STENCIL_OP_ZERO,
                s.stencil.passOp = VK_STENCIL_OP_REPLACE, s.stencil.depthFailOp = VK_STENCIL_OP_INVERT,
                s.stencil.compareOp = VK_COMPARE_OP_NOT_EQUAL))},
    {SCORIA_ROW(STENCIL_COMPARE_MASK, "StencilCompareMask", set(kFaces, s.stencil.compareMask = 1))},
    {SCORIA_ROW(STENCIL_WRITE_MASK, "StencilWriteMask", set(kFaces, s.stencil.writeMask = 2)), Shape::Triangles,
     [](State& s) { s.stencil.reference = 1; }},
    {SCORIA_ROW(STENCIL_REFERENCE, "StencilReference", set(kFaces, s.stencil.reference = 1))},
    {SCORIA_ROW(RASTERIZATION_SAMPLES_EXT, "RasterizationSamplesEXT",
                set(s.multisample.rasterizationSamples = VK_SAMPLE_COUNT_8_BIT))},
    {SCORIA_ROW(SAMPLE_MASK_EXT, "SampleMaskEXT", s.sampleMask = 5; set(VK_SAMPLE_COUNT_4_BIT, &s.sampleMask))},
    {SCORIA_ROW(SAMPLE_LOCATIONS_ENABLE_EXT, "SampleLocationsEnableEXT", set(s.locations.sampleLocationsEnable = 1))},
    {SCORIA_ROW(SAMPLE_LOCATIONS_EXT, "SampleLocationsEXT", s.places[2] = {0.875F, 0.875F};
                s.locations.sampleLocationsInfo.pSampleLocations = s.places; set(&s.locations.sampleLocationsInfo)),
     Shape::Triangles, [](State& s) { s.locations.sampleLocationsEnable = VK_TRUE; }},
    {SCORIA_ROW(ALPHA_TO_COVERAGE_ENABLE_EXT, "AlphaToCoverageEnableEXT",
                set(s.multisample.alphaToCoverageEnable = 1))},
    {SCORIA_ROW(ALPHA_TO_ONE_ENABLE_EXT, "AlphaToOneEnableEXT", set(s.multisample.alphaToOneEnable = 1))},
    {SCORIA_ROW(LOGIC_OP_ENABLE_EXT, "LogicOpEnableEXT", set(s.blend.logicOpEnable = 1))},
    {SCORIA_ROW(LOGIC_OP_EXT, "LogicOpEXT", set(s.blend.logicOp = VK_LOGIC_OP_NOR)), Shape::Triangles,
     [](State& s) { s.blend.logicOpEnable = VK_TRUE; }},
    {SCORIA_ROW(BLEND_CONSTANTS, "BlendConstants", s.blend.blendConstants[1] = 0.3F; set(s.blend.blendConstants))},
    {SCORIA_ROW(COLOR_WRITE_ENABLE_EXT, "ColorWriteEnableEXT", s.colorWrite = 0; set(1, &s.colorWrite))},
    {SCORIA_ROW(COLOR_BLEND_ENABLE_EXT, "ColorBlendEnableEXT", s.attachment.blendEnable = 0;
                set(0, 1, &s.attachment.blendEnable))},
    {SCORIA_ROW(COLOR_WRITE_MASK_EXT, "ColorWriteMaskEXT", s.attachment.colorWriteMask = 5;
                set(0, 1, &s.attachment.colorWriteMask))},
    // The six members from this one on are a VkColorBlendEquationEXT.
    {SCORIA_ROW(COLOR_BLEND_EQUATION_EXT, "ColorBlendEquationEXT",
                s.attachment = {VK_TRUE, VK_BLEND_FACTOR_SRC_COLOR, VK_BLEND_FACTOR_DST_ALPHA, VK_BLEND_OP_SUBTRACT,
                                VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_OP_ADD, kAllChannels};
                set(0, 1, &s.attachment.srcColorBlendFactor))},
};
// clang-format on

/// Every feature that the driver has of these extensions.
GpuOptions withStateExtensions() {
    const std::pair<const char*, VkStructureType> wanted[] = {
        {"VK_EXT_extended_dynamic_state2", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_2_FEATURES_EXT},
        {"VK_EXT_extended_dynamic_state3", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTENDED_DYNAMIC_STATE_3_FEATURES_EXT},
        {"VK_EXT_depth_clip_enable", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT},
        {"VK_EXT_depth_clip_control", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_CONTROL_FEATURES_EXT},
        {"VK_EXT_provoking_vertex", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT},
        {"VK_EXT_line_rasterization", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT},
        {"VK_EXT_color_write_enable", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COLOR_WRITE_ENABLE_FEATURES_EXT},
        {"VK_EXT_transform_feedback", VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT}};
    GpuOptions options{.robust = true, .validate = false, .extensions = {VK_EXT_SAMPLE_LOCATIONS_EXTENSION_NAME}};
    const Gpu probe(options);
    for (const auto& [name, type] : wanted) {
        struct {
            VkBaseOutStructure head;
            VkBool32 features[32];
        } offered{{type}};
        VkPhysicalDeviceFeatures2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &offered};
        vkGetPhysicalDeviceFeatures2(probe.physical(), &all);
        options.extensions.emplace_back(name, offered);
    }
    return options;
}

/// Gives each structure its type, and puts them in the place of those that the harness made.
void attach(State& s, VkPipelineColorWriteCreateInfoEXT& write, VkPipelineViewportStateCreateInfo& viewports,
            VkGraphicsPipelineCreateInfo& create) {
    const auto link = [](auto& structure, VkStructureType type, const void* next = nullptr) {
        structure.sType = type;
        structure.pNext = next;
        return &structure;
    };
    link(s.line, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT);
    link(s.stream, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT, &s.line);
    link(s.provoking, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, &s.stream);
    link(s.clip, VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT, &s.provoking);
    link(s.domain, VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    link(s.clipControl, VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
    write = {VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT, nullptr, 1, &s.colorWrite};
    viewports = {create.pViewportState->sType, &s.clipControl, 0, 1, &s.viewport, 1, &s.scissor};
    link(s.locations, VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT);
    s.locations.sampleLocationsInfo.pSampleLocations = s.places;
    s.multisample.pSampleMask = &s.sampleMask;
    s.depth.front = s.depth.back = s.stencil;
    s.blend.attachmentCount = 1;
    s.blend.pAttachments = &s.attachment;
    create.pInputAssemblyState = link(s.assembly, create.pInputAssemblyState->sType);
    create.pTessellationState =
        link(s.tessellation, VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, &s.domain);
    create.pViewportState = &viewports;
    create.pRasterizationState = link(s.raster, create.pRasterizationState->sType, &s.clip);
    create.pMultisampleState = link(s.multisample, create.pMultisampleState->sType, &s.locations);
    create.pDepthStencilState = link(s.depth, create.pDepthStencilState->sType);
    create.pColorBlendState = link(s.blend, create.pColorBlendState->sType, &write);
}

std::vector<std::pair<VkShaderStageFlagBits, Spirv>> moreStages(Shape shape) {
    const auto stage = [](VkShaderStageFlagBits bit, const char* glsl) {
        return std::pair(bit, shaderOfStage(bit, glsl));
    };
    if (shape == Shape::Patches) {
        return {stage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
                    layout(vertices = 3) out;
                    void main() {
                        gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
                        gl_TessLevelOuter = float[](1, 1, 1, 1);
                        gl_TessLevelInner = float[](1, 1);
                    })"),
                stage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
                    layout(triangles) in;
                    layout(location = 0) out vec4 tint;
                    void main() {
                        gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) *
                                      gl_TessCoord;
                        tint = vec4(0.5);
                    })")};
    }
    if (shape == Shape::Streams) {
        return {stage(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
                    layout(triangles) in;
                    layout(points, max_vertices = 2) out;
                    layout(location = 0) out vec4 tint;
                    void main() {
                        gl_Position = gl_in[0].gl_Position;
                        gl_PointSize = 3;
                        tint = vec4(0.5);
                        EmitStreamVertex(0);
                    })")};
    }
    return {};
}

class Scene {
public:
    /// Draws with a pipeline that holds `baked`. With `isDynamic`, the row's command then changes its state.
    std::vector<Rgba8> draw(const Row& row, State baked, bool isDynamic) {
        const Pipeline pipeline = createPipeline(row, baked, isDynamic);
        const State effective = isDynamic ? changed(row, baked) : baked;
        const VkSampleCountFlagBits samples = effective.multisample.rasterizationSamples;
        Image color(gpu_, {.extent = kExtent, .samples = samples});
        Image depth(gpu_, {kExtent, kDepthFormat, kDepthUsage, 1, samples});
        gpu_.run([&](VkCommandBuffer commands) {
            beginRendering(commands, {.color = &color, .depth = &depth, .resolve = &canvas_.color});
            pipeline.bind(commands);
            const VkDeviceSize offset = 0;
            const VkDeviceSize stride = effective.input.bindings[0].stride;
            const bool setsStride = isDynamic && row.state == VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE;
            vkCmdBindVertexBuffers2(commands, 0, 1, corners_.pointer(), &offset, nullptr,
                                    setsStride ? &stride : nullptr);
            vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT16);
            if (isDynamic) {
                row.change(baked, {gpu_, commands, row.command});
            }
            vkCmdDrawIndexed(commands, count(indices_.as<uint16_t>()), 1, 0, 0, 0);
            vkCmdEndRendering(commands);
        });
        return canvas_.color.read<Rgba8>();
    }

    State initial(const Row& row) const {
        State state{.input = info_.input};
        if (row.shape == Shape::Lines) {
            state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
        } else if (row.shape == Shape::Patches) {
            state.assembly = {.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST};
        }
        row.prepare(state);
        return state;
    }

    State changed(const Row& row, State state) const {
        row.change(state, {gpu_, VK_NULL_HANDLE, row.command});
        return state;
    }

private:
    Pipeline createPipeline(const Row& row, State state, bool isDynamic) const {
        std::vector<Owned<VkShaderModule>> modules;
        std::vector<VkPipelineShaderStageCreateInfo> stages;
        for (const auto& [stage, code] : moreStages(row.shape)) {
            modules.push_back(
                gpu_.create(vkCreateShaderModule, vkDestroyShaderModule,
                            {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()}));
            stages.push_back(
                {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage, modules.back(), "main"});
        }
        const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0,
                                                       isDynamic ? 1U : 0U, &row.state};
        VkPipelineColorWriteCreateInfoEXT write;
        VkPipelineViewportStateCreateInfo viewports;
        GraphicsInfo info = info_;
        info.input = state.input;
        info.depthFormat = kDepthFormat;
        info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
            attach(state, write, viewports, create);
            viewports.viewportCount = isDynamic && row.state == VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT ? 0 : 1;
            viewports.scissorCount = isDynamic && row.state == VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT ? 0 : 1;
            stages.insert(stages.end(), create.pStages, create.pStages + create.stageCount);
            create.stageCount = count(stages);
            create.pStages = stages.data();
            create.pDynamicState = &dynamic;
        };
        return {gpu_, canvas_.layout, info};
    }

    /// Triangles that overlap, face both ways, and cross both depth planes.
    static Corners scatter() {
        std::minstd_rand random(5);
        const auto next = [&] { return static_cast<float>(random() % 1000) / 1000; };
        Corners corners(24);
        for (Corner& corner : corners) {
            corner = {{2 * next() - 1, 2 * next() - 1, 1.6F * next() - 0.2F, 1}, {next(), next(), next(), next()}};
        }
        return corners;
    }

    Gpu gpu_{withStateExtensions()};
    Canvas canvas_{gpu_, {.extent = kExtent, .format = VK_FORMAT_R8G8B8A8_UNORM}};
    GraphicsInfo info_ = [this] {
        GraphicsInfo info = canvas_.state();
        info.fragment = fragmentShader(R"(
            layout(location = 0) flat in vec4 tint;
            layout(location = 0) out vec4 color;
            void main() { color = vec4(tint.r, gl_FrontFacing ? tint.g : 1, gl_FragCoord.z, tint.a); })");
        return info;
    }();
    Buffer corners_{gpu_, scatter()};
    Buffer indices_{gpu_, std::vector<uint16_t>{0, 1, 2, 3, 4, 5, kRestart, 6, 7, 8, 9, 10, 11, 12}};
};

} // namespace

TEST_CASE("Each dynamic state draws the bytes of the same static state", "[scoria]") {
    Scene scene;
    for (const Row& row : kRows) {
        CAPTURE(row.state, row.command);
        const State initial = scene.initial(row);
        const std::vector<Rgba8> expected = scene.draw(row, scene.changed(row, initial), false);
        CHECK((scene.draw(row, initial, true) == expected));
        CHECK((scene.draw(row, initial, false) != expected));
    }
}

} // namespace scoria::test
