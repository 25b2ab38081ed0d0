// Ways to set the driver up and to hear what it says.
#pragma once

#include "support/gpu.hpp"

#include <mutex>

namespace scoria::test {

/// Sets an environment variable while it lives. The driver reads them when a Gpu is made.
class Setting {
public:
    Setting(const char* name, const std::string& value);
    Setting(const Setting&) = delete;
    ~Setting();

private:
    const char* name_;
    std::optional<std::string> before_;
};

/// The errors that the driver itself sends to a debug messenger.
class DriverMessages {
public:
    explicit DriverMessages(const Gpu& gpu);
    DriverMessages(const DriverMessages&) = delete;
    ~DriverMessages();

    [[nodiscard]] std::vector<std::string> list() const;

private:
    const Gpu& gpu_;
    VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
    mutable std::mutex mutex_;
    std::vector<std::string> messages_;
};

template <typename Function>
Function instanceFunction(const Gpu& gpu, const char* name) {
    return reinterpret_cast<Function>(vkGetInstanceProcAddr(gpu.instance(), name));
}

void setDebugName(const Gpu& gpu, VkObjectType type, const void* handle, const char* name);

/// What the process writes to standard error while `action` runs.
std::string standardErrorOf(const std::function<void()>& action);

} // namespace scoria::test
