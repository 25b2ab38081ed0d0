#include "icd/image/ycbcr_conversion.hpp"

namespace scoria {

VkResult api::vkCreateSamplerYcbcrConversion(VkDevice device, const VkSamplerYcbcrConversionCreateInfo* pCreateInfo,
                                             const VkAllocationCallbacks* pAllocator,
                                             VkSamplerYcbcrConversion* pYcbcrConversion) {
    return createObject<YcbcrConversion>(device, pAllocator, pYcbcrConversion, *pCreateInfo);
}

void api::vkDestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion ycbcrConversion,
                                          const VkAllocationCallbacks* pAllocator) {
    destroyObject<YcbcrConversion>(device, ycbcrConversion, pAllocator);
}

} // namespace scoria
