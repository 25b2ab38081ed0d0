// The pipelines of a program.
#pragma once

#include "compilers.hpp"

namespace scoria::differential {

/// One for a dispatch, or one for each draw.
std::vector<harness::Owned<VkPipeline>> createPipelines(const harness::Device& device, const Program& program,
                                                        const std::vector<Module>& modules, VkPipelineLayout layout);

} // namespace scoria::differential
