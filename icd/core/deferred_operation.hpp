// Commands that take a VkDeferredOperationKHR do their work at once, on all cores, so an operation is always complete.
#pragma once

#include "scoria/vulkan.hpp"

namespace scoria {

/// What such a command returns when it has succeeded.
inline VkResult doneAtOnce(VkDeferredOperationKHR operation) {
    return operation != VK_NULL_HANDLE ? VK_OPERATION_NOT_DEFERRED_KHR : VK_SUCCESS;
}

} // namespace scoria
