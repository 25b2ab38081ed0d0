// Shader objects bring commands for the state of extensions that the device lacks. Calling them is valid,
// and nothing ever reads what they set.
#include "icd/core/api.hpp"

namespace scoria {

void api::vkCmdSetConservativeRasterizationModeEXT(VkCommandBuffer, VkConservativeRasterizationModeEXT) {}

void api::vkCmdSetCoverageModulationModeNV(VkCommandBuffer, VkCoverageModulationModeNV) {}

void api::vkCmdSetCoverageModulationTableEnableNV(VkCommandBuffer, VkBool32) {}

void api::vkCmdSetCoverageModulationTableNV(VkCommandBuffer, uint32_t, const float*) {}

void api::vkCmdSetCoverageReductionModeNV(VkCommandBuffer, VkCoverageReductionModeNV) {}

void api::vkCmdSetCoverageToColorEnableNV(VkCommandBuffer, VkBool32) {}

void api::vkCmdSetCoverageToColorLocationNV(VkCommandBuffer, uint32_t) {}

void api::vkCmdSetExtraPrimitiveOverestimationSizeEXT(VkCommandBuffer, float) {}

void api::vkCmdSetRepresentativeFragmentTestEnableNV(VkCommandBuffer, VkBool32) {}

void api::vkCmdSetShadingRateImageEnableNV(VkCommandBuffer, VkBool32) {}

void api::vkCmdSetViewportSwizzleNV(VkCommandBuffer, uint32_t, uint32_t, const VkViewportSwizzleNV*) {}

void api::vkCmdSetViewportWScalingEnableNV(VkCommandBuffer, VkBool32) {}

} // namespace scoria
