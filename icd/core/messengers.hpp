// The debug messengers of one instance, which hear of the driver's errors. Safe to use from any thread.
#pragma once

#include "scoria/vulkan.hpp"
#include "src/checks/reporter.hpp"

#include <mutex>
#include <vector>

namespace scoria {

class Messengers final : public Reporter {
public:
    void add(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
    void remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
    void send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
              const VkDebugUtilsMessengerCallbackDataEXT& data);

    void reportError(const std::string& message) override;
    /// `object` is an ObjectBase. Gives its debug name in quotes, or else its handle.
    [[nodiscard]] std::string nameOf(const void* object) const override;

private:
    std::mutex mutex_;
    std::vector<const VkDebugUtilsMessengerCreateInfoEXT*> messengers_;
};

} // namespace scoria
