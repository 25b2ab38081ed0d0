#include "support/observation.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace scoria::test {
namespace {

struct Redirection {
    int original = dup(STDERR_FILENO);
    int file = memfd_create("standard error", MFD_CLOEXEC);

    Redirection() { dup2(file, STDERR_FILENO); }

    ~Redirection() {
        dup2(original, STDERR_FILENO);
        close(original);
        close(file);
    }
};

} // namespace

Setting::Setting(const char* name, const std::string& value) : name_(name) {
    if (const char* before = getenv(name)) {
        before_ = before;
    }
    setenv(name, value.c_str(), 1);
}

Setting::~Setting() {
    before_ ? setenv(name_, before_->c_str(), 1) : unsetenv(name_);
}

DriverMessages::DriverMessages(const Gpu& gpu) : gpu_(gpu) {
    const auto receive = [](auto, auto, const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) -> VkBool32 {
        const std::scoped_lock lock(static_cast<DriverMessages*>(self)->mutex_);
        static_cast<DriverMessages*>(self)->messages_.emplace_back(data->pMessage);
        return VK_FALSE;
    };
    const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                  .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                  .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
                                                  .pfnUserCallback = receive,
                                                  .pUserData = this};
    const auto create = instanceFunction<PFN_vkCreateDebugUtilsMessengerEXT>(gpu, "vkCreateDebugUtilsMessengerEXT");
    check(create(gpu.instance(), &info, nullptr, &messenger_), "create a debug messenger");
}

DriverMessages::~DriverMessages() {
    const auto destroy = instanceFunction<PFN_vkDestroyDebugUtilsMessengerEXT>(gpu_, "vkDestroyDebugUtilsMessengerEXT");
    destroy(gpu_.instance(), messenger_, nullptr);
}

std::vector<std::string> DriverMessages::list() const {
    const std::scoped_lock lock(mutex_);
    return messages_;
}

void setDebugName(const Gpu& gpu, VkObjectType type, const void* handle, const char* name) {
    const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                             reinterpret_cast<uint64_t>(handle), name};
    instanceFunction<PFN_vkSetDebugUtilsObjectNameEXT>(gpu, "vkSetDebugUtilsObjectNameEXT")(gpu, &info);
}

std::string standardErrorOf(const std::function<void()>& action) {
    const Redirection redirection;
    action();
    std::string text(lseek(redirection.file, 0, SEEK_END), '\0');
    text.resize(pread(redirection.file, text.data(), text.size(), 0));
    return text;
}

} // namespace scoria::test
