// The shaders and groups of a ray tracing pipeline, its libraries' included.
#pragma once

#include "src/state/ray_state.hpp"

namespace scoria {

class Device;

std::unique_ptr<const RayPipeline> createRayPipeline(const Device& device,
                                                     const VkRayTracingPipelineCreateInfoKHR& info,
                                                     std::shared_ptr<jit::CodeStore> codeStore);

} // namespace scoria
