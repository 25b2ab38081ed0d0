#include "src/recording/pipeline_state.hpp"

namespace scoria {

void setShader(GraphicsShaders& shaders, VkShaderStageFlagBits stage, const jit::Shader* shader) {
    switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: shaders.vertex = shader; break;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: shaders.control = shader; break;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: shaders.evaluation = shader; break;
    case VK_SHADER_STAGE_GEOMETRY_BIT: shaders.geometry = shader; break;
    case VK_SHADER_STAGE_TASK_BIT_EXT: shaders.task = shader; break;
    case VK_SHADER_STAGE_MESH_BIT_EXT: shaders.mesh = shader; break;
    case VK_SHADER_STAGE_FRAGMENT_BIT: shaders.fragment = shader; break;
    default: break;
    }
}

void finishFixedState(FixedState& fixed, const AttachmentsInUse& attachments) {
    if (!fixed.depthClipIsGiven) {
        fixed.rasterization.depthClip = !fixed.rasterization.depthClamp;
    }
    fixed.blend.colorWriteEnable &= attachments.colorMask;
    fixed.depthStencil.depthTest &= attachments.depth;
    fixed.depthStencil.depthBoundsTest &= attachments.depth;
    fixed.depthStencil.stencilTest &= attachments.stencil;
}

} // namespace scoria
