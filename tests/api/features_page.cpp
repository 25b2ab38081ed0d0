// Prints docs/features.md from the driver's own tables.
#include "cli/help.hpp"
#include "icd/image/format_features.hpp"
#include "icd/instance/extensions.hpp"
#include "icd/instance/features.hpp"
#include "icd/instance/offer.hpp"
#include "icd/instance/properties.hpp"

#include <iostream>
#include <map>
#include <set>

namespace scoria {
namespace {

using Names = std::set<std::string>;

void printNames(const Names& names) {
    constexpr size_t kColumns = 120;
    size_t remaining = names.size();
    std::string line;
    for (const std::string& name : names) {
        const std::string item = "`" + name + (--remaining > 0 ? "`," : "`");
        if (line.size() + 1 + item.size() > kColumns) {
            std::cout << line << '\n';
            line.clear();
        }
        line += (line.empty() ? "" : " ") + item;
    }
    std::cout << line << '\n';
}

void printExtensions(const char* title, std::span<const VkExtensionProperties> extensions) {
    Names names;
    for (const VkExtensionProperties& extension : extensions) {
        names.insert(extension.extensionName);
    }
    std::cout << "\n## " << title << "\n\n";
    printNames(names);
}

void printOnRequest() {
    std::cout << "\n`SCORIA_EXTENSIONS` can withhold these, with their features:\n\n";
    Names names;
    for (const std::string_view name : optionalExtensions()) {
        names.emplace(name);
    }
    printNames(names);
}

void printFeatures(const char* title, bool supported) {
    Names names;
    for (const Field& feature : featureFields()) {
        if (isSupported(feature) == supported) {
            names.insert(feature.name);
        }
    }
    std::cout << "\n## " << title << "\n\n";
    printNames(names);
}

std::string usesOf(const FormatInfo& format) {
    const VkFormatFeatureFlags2 image = imageFeatures(format, VK_IMAGE_TILING_OPTIMAL);
    const VkFormatFeatureFlags2 buffer = bufferFeatures(format);
    const std::pair<VkFormatFeatureFlags2, const char*> uses[] = {
        {image & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT, "sampled"},
        {image & VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT, "filtered"},
        {image & VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT, "Y'CbCr"},
        {image & VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT, "storage"},
        {image & VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT, "atomics"},
        {image & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT, "colour attachment"},
        {image & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT, "blended"},
        {image & VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT, "depth or stencil attachment"},
        {image & VK_FORMAT_FEATURE_2_BLIT_SRC_BIT, "blit source"},
        {image & VK_FORMAT_FEATURE_2_BLIT_DST_BIT, "blit destination"},
        {buffer & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT, "vertex attribute"},
        {buffer & VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT, "uniform texel buffer"},
        {buffer & VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT, "storage texel buffer"}};
    std::string text;
    for (const auto& [present, name] : uses) {
        if (present != 0) {
            text.append(text.empty() ? "" : ", ").append(name);
        }
    }
    return text;
}

void printFormats() {
    std::map<std::string, Names> byUses;
    for (const FormatInfo& format : allFormats()) {
        byUses[usesOf(format)].emplace(format.name);
    }
    byUses.erase("");
    std::cout << "\n## Formats\n\nGrouped by what they can be used for, with optimal tiling.\n";
    for (const auto& [uses, names] : byUses) {
        std::cout << "\n**" << uses << "**\n\n";
        printNames(names);
    }
}

template <typename T>
void printValue(const T& value) {
    if constexpr (std::is_array_v<T>) {
        for (const auto& element : value) {
            std::cout << element << (&element == std::end(value) - 1 ? "" : ", ");
        }
    } else {
        std::cout << value;
    }
}

void printLimits() {
    const VkPhysicalDeviceLimits limits = deviceProperties().core.limits;
    std::cout << "\n## Limits\n\nSample counts are masks: 13 stands for 1, 4 and 8. The largest allocation is the size "
                 "of the machine's memory.\n`vulkaninfo` prints the properties of later versions and of extensions.\n\n"
                 "| Limit | Value |\n| --- | --- |\n";
#define SCORIA_MEMBER(member)                                                                                          \
    std::cout << "| `" #member "` | ";                                                                                 \
    printValue(limits.member);                                                                                         \
    std::cout << " |\n";
#include "icd/generated/limits.inc"
}

} // namespace
} // namespace scoria

int main(int argumentCount, char** arguments) {
    const char* usage = "usage: scoria-features > docs/features.md\nPrints the page of the driver's features.\n";
    if (scoria::cli::answerHelpOrVersion("scoria-features", usage, argumentCount, arguments)) {
        return 0;
    }
    std::cout
        << "# Features\n\nWhat the Vulkan 1.4 device reports. This page is generated from the driver's tables, by\n"
           "`build/scoria-features > docs/features.md`.\n";
    scoria::printExtensions("Instance extensions", scoria::instanceExtensions());
    scoria::printExtensions("Device extensions", scoria::deviceExtensions());
    scoria::printOnRequest();
    scoria::printFeatures("Supported features", true);
    scoria::printFeatures("Unsupported features", false);
    scoria::printFormats();
    scoria::printLimits();
}
