// What one instance's device offers: all that the driver has, less the extensions that icd/support.txt marks
// `optional` and SCORIA_EXTENSIONS withholds, and less their features.
#pragma once

#include "scoria/vulkan.hpp"

#include <span>
#include <string_view>
#include <vector>

namespace scoria {

std::vector<std::string_view> optionalExtensions();

class Offer {
public:
    /// Reads SCORIA_EXTENSIONS, which Settings cannot: only this layer knows its valid names.
    Offer();

    [[nodiscard]] std::span<const VkExtensionProperties> extensions() const { return extensions_; }
    [[nodiscard]] bool withholds(std::string_view feature) const;

private:
    std::vector<VkExtensionProperties> extensions_;
    std::vector<std::string_view> withheldFeatures_;
};

} // namespace scoria
