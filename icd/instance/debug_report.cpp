// VK_EXT_debug_report and VK_EXT_debug_marker, each lowered onto VK_EXT_debug_utils.
#include "icd/instance/instance.hpp"

namespace scoria {
namespace {

/// The arguments of one call of a report callback.
struct Report {
    VkDebugReportFlagsEXT flags;
    VkDebugReportObjectTypeEXT objectType;
    uint64_t object;
    size_t location;
    int32_t messageCode;
    const char* layerPrefix;
    const char* message;
};

/// This is no valid type, so no messenger of an application asks for it. Its messages have a Report in place of a pNext
/// chain.
constexpr VkDebugUtilsMessageTypeFlagsEXT kReportType = 1U << 31;

/// A messenger that hears the driver's errors and the application's own reports.
class ReportCallback : public Object<ReportCallback, VkDebugReportCallbackEXT> {
public:
    ReportCallback(Instance& instance, const VkDebugReportCallbackCreateInfoEXT& info)
        : instance_(instance), info_(info) {
        instance_.messengers().add(messenger_);
    }
    ~ReportCallback() { instance_.messengers().remove(messenger_); }

private:
    static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/, VkDebugUtilsMessageTypeFlagsEXT types,
                         const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
        const Report report = types == kReportType ? *static_cast<const Report*>(data->pNext)
                                                   : Report{.flags = VK_DEBUG_REPORT_ERROR_BIT_EXT,
                                                            .messageCode = data->messageIdNumber,
                                                            .layerPrefix = data->pMessageIdName,
                                                            .message = data->pMessage};
        const VkDebugReportCallbackCreateInfoEXT& info = static_cast<const ReportCallback*>(self)->info_;
        if ((info.flags & report.flags) != 0) {
            info.pfnCallback(report.flags, report.objectType, report.object, report.location, report.messageCode,
                             report.layerPrefix != nullptr ? report.layerPrefix : "", report.message, info.pUserData);
        }
        return VK_FALSE;
    }

    Instance& instance_;
    VkDebugReportCallbackCreateInfoEXT info_;
    VkDebugUtilsMessengerCreateInfoEXT messenger_ = {.messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                     .messageType =
                                                         VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | kReportType,
                                                     .pfnUserCallback = hear,
                                                     .pUserData = this};
};

/// The two enumerations agree, but for the first extensions.
VkObjectType objectTypeOf(VkDebugReportObjectTypeEXT type) {
    switch (type) {
    case VK_DEBUG_REPORT_OBJECT_TYPE_SWAPCHAIN_KHR_EXT: return VK_OBJECT_TYPE_SWAPCHAIN_KHR;
    case VK_DEBUG_REPORT_OBJECT_TYPE_SURFACE_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_MODE_KHR_EXT:
    case VK_DEBUG_REPORT_OBJECT_TYPE_VALIDATION_CACHE_EXT_EXT: return VK_OBJECT_TYPE_UNKNOWN;
    default: return static_cast<VkObjectType>(type);
    }
}

} // namespace

VkResult api::vkCreateDebugReportCallbackEXT(VkInstance instance, const VkDebugReportCallbackCreateInfoEXT* info,
                                             const VkAllocationCallbacks* callbacks,
                                             VkDebugReportCallbackEXT* callback) {
    return createObject<ReportCallback>(instance, callbacks, callback, *Instance::from(instance), *info);
}

void api::vkDestroyDebugReportCallbackEXT(VkInstance instance, VkDebugReportCallbackEXT callback,
                                          const VkAllocationCallbacks* callbacks) {
    destroyObject<ReportCallback>(instance, callback, callbacks);
}

void api::vkDebugReportMessageEXT(VkInstance instance, VkDebugReportFlagsEXT flags,
                                  VkDebugReportObjectTypeEXT objectType, uint64_t object, size_t location,
                                  int32_t messageCode, const char* layerPrefix, const char* message) {
    const Report report = {flags, objectType, object, location, messageCode, layerPrefix, message};
    Instance::from(instance)->messengers().send(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, kReportType,
                                                {.pNext = &report});
}

VkResult api::vkDebugMarkerSetObjectNameEXT(VkDevice device, const VkDebugMarkerObjectNameInfoEXT* info) {
    const VkDebugUtilsObjectNameInfoEXT name = {
        .objectType = objectTypeOf(info->objectType), .objectHandle = info->object, .pObjectName = info->pObjectName};
    return api::vkSetDebugUtilsObjectNameEXT(device, &name);
}

void api::vkCmdDebugMarkerBeginEXT(VkCommandBuffer commandBuffer, const VkDebugMarkerMarkerInfoEXT* marker) {
    const VkDebugUtilsLabelEXT label = {.pLabelName = marker->pMarkerName};
    api::vkCmdBeginDebugUtilsLabelEXT(commandBuffer, &label);
}

void api::vkCmdDebugMarkerEndEXT(VkCommandBuffer commandBuffer) {
    api::vkCmdEndDebugUtilsLabelEXT(commandBuffer);
}

// As in debug utils, tags and single markers are for layers and tools.

VkResult api::vkDebugMarkerSetObjectTagEXT(VkDevice /*device*/, const VkDebugMarkerObjectTagInfoEXT* /*info*/) {
    return VK_SUCCESS;
}

void api::vkCmdDebugMarkerInsertEXT(VkCommandBuffer /*commandBuffer*/, const VkDebugMarkerMarkerInfoEXT* /*marker*/) {}

} // namespace scoria
