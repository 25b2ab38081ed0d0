#include "icd/core/messengers.hpp"

#include "base/settings/log.hpp"
#include "icd/core/object.hpp"

#include <cstdio>

namespace scoria {

void Messengers::add(const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
    const std::scoped_lock lock(mutex_);
    messengers_.push_back(&messenger);
}

void Messengers::remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
    const std::scoped_lock lock(mutex_);
    std::erase(messengers_, &messenger);
}

void Messengers::send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT& data) {
    const std::scoped_lock lock(mutex_);
    for (const VkDebugUtilsMessengerCreateInfoEXT* messenger : messengers_) {
        if ((messenger->messageSeverity & severity) != 0 && (messenger->messageType & types) != 0) {
            messenger->pfnUserCallback(severity, types, &data, messenger->pUserData);
        }
    }
}

void Messengers::reportError(const std::string& message) {
    logLine(message);
    send(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
         {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
          .pMessageIdName = "Scoria",
          .pMessage = message.c_str()});
}

std::string Messengers::nameOf(const void* object) const {
    if (const std::string name = static_cast<const ObjectBase*>(object)->debugName(); !name.empty()) {
        return '"' + name + '"';
    }
    char handle[32];
    std::snprintf(handle, sizeof(handle), "%p", object);
    return handle;
}

} // namespace scoria
