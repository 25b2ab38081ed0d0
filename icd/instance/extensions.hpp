// The extensions that the driver advertises, which icd/support.txt lists.
#pragma once

#include "scoria/vulkan.hpp"

#include <span>
#include <string_view>
#include <vector>

namespace scoria {

std::span<const VkExtensionProperties> instanceExtensions();
std::span<const VkExtensionProperties> deviceExtensions();

/// The extensions that one instance or device has enabled.
class ExtensionSet {
public:
    /// Throws Error for a name that is not among `supported`.
    ExtensionSet(std::span<const VkExtensionProperties> supported, std::span<const char* const> names);

    [[nodiscard]] bool contains(std::string_view name) const;

private:
    std::vector<std::string_view> names_;
};

} // namespace scoria
