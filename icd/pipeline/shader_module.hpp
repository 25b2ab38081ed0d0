// From SPIR-V to a checked shader, for pipelines and shader objects alike.
#pragma once

#include "icd/core/api.hpp"

#include <memory>

namespace scoria {

class Device;

namespace jit {
class Shader;
struct ShaderSource;
} // namespace jit

/// Throws Error with `refusal` and the cause for a module that is malformed or not supported.
std::shared_ptr<const jit::Shader> createShader(const Device& device, jit::ShaderSource source, VkResult refusal);

/// `pipelineChain` and `pipelineFlags` are the pNext chain and the flags of the pipeline that the stage belongs to.
std::shared_ptr<const jit::Shader> createShader(const Device& device, const VkPipelineShaderStageCreateInfo& stage,
                                                VkPipelineLayout layout, const void* pipelineChain,
                                                VkPipelineCreateFlags2 pipelineFlags);

} // namespace scoria
