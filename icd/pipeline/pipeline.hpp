// VkPipeline. Creating one checks its shaders but compiles nothing: routines are built when a draw or a dispatch
// first needs them.
#pragma once

#include "icd/core/object.hpp"
#include "icd/pipeline/graphics_pipeline.hpp"
#include "icd/pipeline/ray_pipeline.hpp"

namespace scoria {

template <typename Info>
VkPipelineCreateFlags2 creationFlags(const Info& info) {
    const auto* newer = findInChain<VkPipelineCreateFlags2CreateInfo>(info.pNext);
    return newer != nullptr ? newer->flags : info.flags;
}

class Pipeline : public Object<Pipeline, VkPipeline> {
public:
    Pipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info, VkPipelineCache cache);
    Pipeline(const Device& device, const VkComputePipelineCreateInfo& info, VkPipelineCache cache);
    Pipeline(const Device& device, const VkRayTracingPipelineCreateInfoKHR& info, VkPipelineCache cache);

    // These two are null for a pipeline of another kind.
    [[nodiscard]] const RayPipeline* rays() const { return rays_.get(); }
    [[nodiscard]] const GraphicsPipeline* graphics() const { return graphics_.get(); }
    [[nodiscard]] const Program& compute() const { return program_; }

private:
    Program program_; ///< A graphics pipeline uses only its code store.
    std::unique_ptr<const GraphicsPipeline> graphics_;
    std::unique_ptr<const RayPipeline> rays_;
};

} // namespace scoria
