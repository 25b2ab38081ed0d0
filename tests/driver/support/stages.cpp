#include "support/stages.hpp"

namespace scoria::test {
namespace {

Pipeline pipelineRunning(const Gpu& gpu, const Layout& layout, VkShaderStageFlagBits stage,
                         const std::string& statements) {
    const auto source = [&](VkShaderStageFlagBits own, const std::string& declarations, const std::string& rest) {
        const std::string words = "layout(binding = 0) buffer Words { uint words[]; };";
        return declarations + (own == stage ? words + "void main() {" + statements : "void main() {") + rest + "}";
    };
    if (stage == VK_SHADER_STAGE_COMPUTE_BIT) {
        return {gpu, layout, computeShader(source(stage, "layout(local_size_x = 20) in;", ""))};
    }
    const std::string point = "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1;";
    GraphicsInfo info = {.vertex = vertexShader(source(VK_SHADER_STAGE_VERTEX_BIT, "", point)),
                         .fragment = fragmentShader(source(VK_SHADER_STAGE_FRAGMENT_BIT,
                                                           "layout(location = 0) out vec4 color;", "color = vec4(1);")),
                         .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    Stages more;
    const auto add = [&](VkShaderStageFlagBits own, const std::string& declarations, const std::string& rest) {
        more.emplace_back(own, source(own, declarations, rest));
    };
    if (stage == VK_SHADER_STAGE_GEOMETRY_BIT) {
        add(stage, "layout(points) in; layout(points, max_vertices = 1) out;", point + "EmitVertex();");
    } else if (stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT ||
               stage == VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT) {
        info.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
        add(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, "layout(vertices = 1) out;",
            "gl_TessLevelOuter = float[](1, 1, 1, 1);");
        add(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, "layout(isolines, point_mode) in;", point);
    }
    return pipelineWith(gpu, layout, info, more);
}

} // namespace

Pipeline pipelineWith(const Gpu& gpu, const Layout& layout, GraphicsInfo info, const Stages& more) {
    std::vector<Owned<VkShaderModule>> modules;
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    for (const auto& [stage, glsl] : more) {
        const Spirv code = shaderOfStage(stage, glsl);
        const VkShaderModuleCreateInfo create{
            .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.size_bytes(), .pCode = code.data()};
        VkShaderModule handle = VK_NULL_HANDLE;
        check(vkCreateShaderModule(gpu, &create, nullptr, &handle), "create a shader module");
        modules.push_back(gpu.own(handle, vkDestroyShaderModule));
        stages.push_back({VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage, handle, "main"});
    }
    const VkPipelineTessellationStateCreateInfo tessellation{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 1};
    info.adjust = [&, adjust = info.adjust](VkGraphicsPipelineCreateInfo& create) {
        if (adjust) {
            adjust(create);
        }
        stages.insert(stages.end(), create.pStages, create.pStages + create.stageCount);
        create.stageCount = count(stages);
        create.pStages = stages.data();
        create.pTessellationState = &tessellation;
    };
    return {gpu, layout, info};
}

InStage::InStage(const Gpu& gpu, VkShaderStageFlagBits stage, const std::string& statements, const Buffer& words)
    : layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}), pipeline(pipelineRunning(gpu, layout, stage, statements)),
      stage_(stage), set_(layout.createSet({words})), target_(gpu, {{1, 1}}) {}

void InStage::record(VkCommandBuffer commands, uint32_t size) {
    pipeline.bind(commands);
    if (stage_ == VK_SHADER_STAGE_COMPUTE_BIT) {
        layout.bind(commands, set_, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, size, size, 1);
        return;
    }
    layout.bind(commands, set_);
    beginRendering(commands, {.color = &target_});
    vkCmdDraw(commands, size, size, 0, 0);
    vkCmdEndRendering(commands);
}

} // namespace scoria::test
