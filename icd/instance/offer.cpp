#include "icd/instance/offer.hpp"

#include "base/settings/setting_names.hpp"
#include "icd/instance/extensions.hpp"

#include <algorithm>

namespace scoria {
namespace {

struct OnRequest {
    std::string_view extension;
    std::vector<std::string_view> features;
};

const std::vector<OnRequest>& onRequestRows() {
    static const std::vector<OnRequest> rows = {
#include "icd/generated/on_request.inc"
    };
    return rows;
}

bool contains(std::span<const std::string_view> names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

} // namespace

std::vector<std::string_view> onRequestExtensions() {
    std::vector<std::string_view> names;
    for (const OnRequest& row : onRequestRows()) {
        names.push_back(row.extension);
    }
    return names;
}

Offer::Offer() : extensions_(deviceExtensions().begin(), deviceExtensions().end()) {
    const std::vector<std::string_view> requested = readSettingNames("SCORIA_EXTENSIONS", onRequestExtensions());
    for (const OnRequest& row : onRequestRows()) {
        if (!contains(requested, row.extension)) {
            std::erase_if(extensions_,
                          [&](const VkExtensionProperties& each) { return each.extensionName == row.extension; });
            withheldFeatures_.insert(withheldFeatures_.end(), row.features.begin(), row.features.end());
        }
    }
}

bool Offer::withholds(std::string_view feature) const {
    return contains(withheldFeatures_, feature);
}

} // namespace scoria
