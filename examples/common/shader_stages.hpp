// The shader stages of one pipeline, and all that their create infos point to.
#pragma once

#include "common/pipeline.hpp"

namespace scoria::harness {

class ShaderStages {
public:
    ShaderStages(const Device& device, const std::vector<uint32_t>& constants) : device_(device) {
        for (uint32_t id = 0; id < constants.size(); ++id) {
            entries_.push_back({id, id * uint32_t{sizeof(uint32_t)}, sizeof(uint32_t)});
        }
        specialization_ = {count(entries_), entries_.data(), constants.size() * sizeof(uint32_t), constants.data()};
    }

    void add(VkShaderStageFlagBits stage, Spirv code) {
        if (code.empty()) {
            return;
        }
        modules_.push_back(device_.create(vkCreateShaderModule, vkDestroyShaderModule,
                                          {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                           .codeSize = code.size_bytes(),
                                           .pCode = code.data()}));
        infos_.push_back({.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                          .stage = stage,
                          .module = modules_.back(),
                          .pName = "main",
                          .pSpecializationInfo = entries_.empty() ? nullptr : &specialization_});
    }

    const std::vector<VkPipelineShaderStageCreateInfo>& infos() const { return infos_; }

private:
    const Device& device_;
    std::vector<VkSpecializationMapEntry> entries_;
    VkSpecializationInfo specialization_;
    std::vector<Owned<VkShaderModule>> modules_;
    std::vector<VkPipelineShaderStageCreateInfo> infos_;
};

} // namespace scoria::harness
