// Makes the program that a seed stands for: a dispatch for an even seed, and a render pass for an odd one. It is valid,
// and Vulkan or Scoria's manual defines every byte of its result.
#pragma once

#include "grammar.hpp"
#include "program.hpp"

namespace scoria::differential {

/// What a device offers, less Y'CbCr formats and images of 64-bit components.
class Formats {
public:
    explicit Formats(VkPhysicalDevice device);

    [[nodiscard]] bool has(VkFormat format, VkFormatFeatureFlags optimalFeatures) const;

    std::vector<VkFormat> attributes, texelBuffers, sampled, storage, colors, depthStencils;

private:
    std::map<VkFormat, VkFormatFeatureFlags> features_;
};

struct Recipe {
    uint32_t seed = 0;
    /// Keeps to what other shading languages can say too: 32-bit types, and no device addresses, aliases or subgroups.
    bool basic = false;
};

Program generate(const Recipe& recipe, const Formats& formats, Pruning& pruning);

} // namespace scoria::differential
