// The names of VK_EXT_debug_utils, which the driver's messages and the files of captured images quote.
#include "icd/image/inspected_images.hpp"

namespace scoria {
namespace {

/// The handles of the other types may be the loader's own.
bool isDriverObject(VkObjectType type) {
    switch (type) {
    case VK_OBJECT_TYPE_UNKNOWN:
    case VK_OBJECT_TYPE_INSTANCE:
    case VK_OBJECT_TYPE_PHYSICAL_DEVICE:
    case VK_OBJECT_TYPE_SURFACE_KHR:
    case VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT:
    case VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT: return false;
    default: return true;
    }
}

} // namespace

VkResult api::vkSetDebugUtilsObjectNameEXT(VkDevice /*device*/, const VkDebugUtilsObjectNameInfoEXT* info) {
    if (isDriverObject(info->objectType) && info->objectHandle != 0) {
        ObjectBase* object = ObjectBase::fromAnyHandle(info->objectHandle);
        object->setDebugName(info->pObjectName);
        if (info->objectType == VK_OBJECT_TYPE_IMAGE) {
            noteImageName(*static_cast<const Image*>(object));
        }
    }
    return VK_SUCCESS;
}

} // namespace scoria
