#include "icd/instance/offer.hpp"

#include "base/platform/dma_buffer.hpp"
#include "base/settings/setting_names.hpp"
#include "icd/instance/extensions.hpp"

#include <algorithm>
#include <string>

namespace scoria {
namespace {

struct Optional {
    std::string_view extension;
    std::vector<std::string_view> features;
};

const std::vector<Optional>& optionalRows() {
    static const std::vector<Optional> rows = {
#include "icd/generated/optional_extensions.inc"
    };
    return rows;
}

bool contains(std::span<const std::string_view> names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

} // namespace

std::vector<std::string_view> optionalExtensions() {
    std::vector<std::string_view> names;
    for (const Optional& row : optionalRows()) {
        names.push_back(row.extension);
    }
    return names;
}

Offer::Offer() : extensions_(deviceExtensions().begin(), deviceExtensions().end()) {
    const auto withhold = [&](std::string_view name) {
        std::erase_if(extensions_, [&](const VkExtensionProperties& each) { return each.extensionName == name; });
    };
    if (!kernelOffersDmaBuffers()) {
        withhold(VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME);
    }
    // A name with no minus asks for what is on offer anyway.
    std::vector<std::string> words;
    for (const std::string_view name : optionalExtensions()) {
        words.insert(words.end(), {std::string(name), "-" + std::string(name)});
    }
    const std::vector<std::string_view> valid(words.begin(), words.end());
    const std::vector<std::string_view> given = readSettingNames("SCORIA_EXTENSIONS", valid);
    for (const Optional& row : optionalRows()) {
        if (contains(given, "-" + std::string(row.extension))) {
            withhold(row.extension);
            withheldFeatures_.insert(withheldFeatures_.end(), row.features.begin(), row.features.end());
        }
    }
}

bool Offer::withholds(std::string_view feature) const {
    return contains(withheldFeatures_, feature);
}

} // namespace scoria
