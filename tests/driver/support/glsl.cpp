#include "support/glsl.hpp"

#include "support/gpu.hpp"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>

#include <bit>
#include <map>

namespace scoria::test {
namespace {

std::vector<uint32_t> translate(EShLanguage stage, const std::string& glsl, uint32_t minorVersion = 5) {
    static const bool initialized = glslang::InitializeProcess();
    const std::string source = "#version 460\n" + glsl;
    const char* const text = source.c_str();
    const auto rules = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules);
    glslang::TShader shader(stage);
    shader.setStrings(&text, 1);
    shader.setEnvInput(glslang::EShSourceGlsl, stage, glslang::EShClientVulkan, 100);
    shader.setEnvClient(glslang::EShClientVulkan,
                        minorVersion > 5 ? glslang::EShTargetVulkan_1_3 : glslang::EShTargetVulkan_1_2);
    shader.setEnvTarget(glslang::EShTargetSpv,
                        static_cast<glslang::EShTargetLanguageVersion>(1 << 16 | minorVersion << 8));
    glslang::TProgram program;
    program.addShader(&shader);
    if (!initialized || !shader.parse(GetDefaultResources(), 460, false, rules) || !program.link(rules)) {
        FAIL("cannot compile:\n" << source << "\n" << shader.getInfoLog() << program.getInfoLog());
    }
    std::vector<uint32_t> code;
    glslang::GlslangToSpv(*program.getIntermediate(stage), code);
    return code;
}

Spirv compile(EShLanguage stage, const std::string& glsl) {
    static std::map<std::pair<EShLanguage, std::string>, std::vector<uint32_t>> compiled;
    std::vector<uint32_t>& code = compiled[{stage, glsl}];
    if (code.empty()) {
        code = translate(stage, glsl);
    }
    return code;
}

/// The two list the stages up to compute in the same order.
EShLanguage languageOf(VkShaderStageFlagBits stage) {
    constexpr EShLanguage kRayStages[] = {EShLangRayGen, EShLangAnyHit,    EShLangClosestHit,
                                          EShLangMiss,   EShLangIntersect, EShLangCallable};
    if (stage >= VK_SHADER_STAGE_RAYGEN_BIT_KHR) {
        return kRayStages[std::countr_zero(static_cast<uint32_t>(stage) / VK_SHADER_STAGE_RAYGEN_BIT_KHR)];
    }
    return static_cast<EShLanguage>(std::countr_zero(static_cast<uint32_t>(stage)));
}

} // namespace

std::vector<uint32_t> compileGlsl(VkShaderStageFlagBits stage, const std::string& glsl, uint32_t minorVersion) {
    return translate(languageOf(stage), glsl, minorVersion);
}

Spirv vertexShader(const std::string& glsl) {
    return compile(EShLangVertex, glsl);
}

Spirv fragmentShader(const std::string& glsl) {
    return compile(EShLangFragment, glsl);
}

Spirv computeShader(const std::string& glsl) {
    return compile(EShLangCompute, glsl);
}

Spirv shaderOfStage(VkShaderStageFlagBits stage, const std::string& glsl) {
    if (stage == VK_SHADER_STAGE_TASK_BIT_EXT || stage == VK_SHADER_STAGE_MESH_BIT_EXT) {
        return compile(stage == VK_SHADER_STAGE_TASK_BIT_EXT ? EShLangTask : EShLangMesh,
                       "#extension GL_EXT_mesh_shader : require\n" + glsl);
    }
    return compile(languageOf(stage), glsl);
}

} // namespace scoria::test
