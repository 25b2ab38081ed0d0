// GLSL to SPIR-V, for a test that makes too many shaders to keep them as gpu.hpp's functions do.
#pragma once

#include <vulkan/vulkan.h>

#include <string>
#include <vector>

namespace scoria::test {

/// To SPIR-V 1.`minorVersion`, for any stage but task and mesh. The source has no #version line. An error fails the
/// test.
std::vector<uint32_t> compileGlsl(VkShaderStageFlagBits stage, const std::string& glsl, uint32_t minorVersion);

} // namespace scoria::test
