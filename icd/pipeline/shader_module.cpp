#include "icd/pipeline/shader_module.hpp"

#include "base/platform/fork_gate.hpp"
#include "icd/descriptors/heap_mappings.hpp"
#include "icd/descriptors/set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/instance.hpp"
#include "jit/runtime/compiler_library.hpp"
#include "jit/shader/shader.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

std::span<const uint32_t> wordsOf(const VkShaderModuleCreateInfo& info) {
    return {info.pCode, info.codeSize / sizeof(uint32_t)};
}

/// A module is only read once its entry point and specialisation are known.
struct ShaderModule : Object<ShaderModule, VkShaderModule> {
    explicit ShaderModule(std::span<const uint32_t> code) : words(code.begin(), code.end()) {}

    const std::vector<uint32_t> words;
};

std::span<const uint32_t> wordsOf(const VkPipelineShaderStageCreateInfo& stage) {
    if (const ShaderModule* shaderModule = ShaderModule::from(stage.module)) {
        return shaderModule->words;
    }
    const auto* chained = findInChain<VkShaderModuleCreateInfo>(stage.pNext);
    return chained != nullptr ? wordsOf(*chained) : std::span<const uint32_t>();
}

bool asksForRobustness2(const void* chain) {
    const auto* robustness = findInChain<VkPipelineRobustnessCreateInfo>(chain);
    return robustness != nullptr &&
           (robustness->storageBuffers == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2 ||
            robustness->uniformBuffers == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2);
}

/// Only a report: SPIRV-Tools may be older than the module, and reject what is valid.
void validate(Instance& instance, const jit::ShaderSource& source) {
    const jit::CompilerInterface* compiler = jit::loadCompiler();
    std::string problems;
    if (compiler != nullptr) {
        const ForkDelay delay;
        problems = compiler->validateSpirv(source.words);
    }
    if (!problems.empty()) {
        instance.messengers().reportError("SPIRV-Tools rejects the shader '" + source.entryPoint + "': " + problems);
    }
}

} // namespace

std::shared_ptr<const jit::Shader> createShader(const Device& device, jit::ShaderSource source, VkResult refusal) {
    if (device.instance().settings().debug.validate) {
        validate(device.instance(), source);
    }
    source.arithmetic = device.instance().settings().arithmetic;
    source.addressChecker = device.engine().checker.get();
    source.strict = device.engine().strict;
    source.notesBufferFaults = !source.strict.isOn || !device.engine().isRobust;
    source.printer = &device.engine().printer;
    try {
        return device.engine().shaders.get(source);
    } catch (const jit::ShaderError& error) {
        throw Error(refusal, "cannot use the shader '" + source.entryPoint + "': " + error.what());
    }
}

std::shared_ptr<const jit::Shader> createShader(const Device& device, const VkPipelineShaderStageCreateInfo& stage,
                                                VkPipelineLayout layout, const void* pipelineChain,
                                                VkPipelineCreateFlags2 pipelineFlags) {
    const ResourceLayout mapped = {.mappings = heapMappingsOf(device, stage.pNext)};
    const bool usesHeaps = (pipelineFlags & VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT) != 0;
    const jit::ShaderSource source = {
        .words = wordsOf(stage),
        .stage = stage.stage,
        .entryPoint = stage.pName,
        .specialization = stage.pSpecializationInfo,
        .layout = layout != VK_NULL_HANDLE && !usesHeaps ? &PipelineLayout::from(layout)->resources() : &mapped,
        .checkEachComponent = device.features().robustBufferAccess2 != VK_FALSE || asksForRobustness2(stage.pNext) ||
                              asksForRobustness2(pipelineChain),
        .viewIsDevice = (pipelineFlags & VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0};
    return createShader(device, source, VK_ERROR_UNKNOWN);
}

VkResult api::vkCreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                                   const VkAllocationCallbacks* callbacks, VkShaderModule* shaderModule) {
    return createObject<ShaderModule>(device, callbacks, shaderModule, wordsOf(*info));
}

void api::vkDestroyShaderModule(VkDevice device, VkShaderModule shaderModule, const VkAllocationCallbacks* callbacks) {
    destroyObject<ShaderModule>(device, shaderModule, callbacks);
}

} // namespace scoria
