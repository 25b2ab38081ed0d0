#include "icd/core/deferred_operation.hpp"

#include "icd/core/object.hpp"

namespace scoria {
namespace {

struct DeferredOperation : Object<DeferredOperation, VkDeferredOperationKHR> {};

} // namespace

VkResult api::vkCreateDeferredOperationKHR(VkDevice device, const VkAllocationCallbacks* callbacks,
                                           VkDeferredOperationKHR* operation) {
    return createObject<DeferredOperation>(device, callbacks, operation);
}

void api::vkDestroyDeferredOperationKHR(VkDevice device, VkDeferredOperationKHR operation,
                                        const VkAllocationCallbacks* callbacks) {
    destroyObject<DeferredOperation>(device, operation, callbacks);
}

uint32_t api::vkGetDeferredOperationMaxConcurrencyKHR(VkDevice /*device*/, VkDeferredOperationKHR /*operation*/) {
    return 0;
}

VkResult api::vkGetDeferredOperationResultKHR(VkDevice /*device*/, VkDeferredOperationKHR /*operation*/) {
    return VK_SUCCESS;
}

VkResult api::vkDeferredOperationJoinKHR(VkDevice /*device*/, VkDeferredOperationKHR /*operation*/) {
    return VK_SUCCESS;
}

} // namespace scoria
