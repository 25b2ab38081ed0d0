// Descriptor set layouts and pipeline layouts. An application may destroy either while what it shaped lives on, so
// the handles share immutable data.
#pragma once

#include "icd/core/object.hpp"
#include "scoria/descriptors.hpp"

namespace scoria {

struct SetLayout {
    explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);

    /// The position in `bindings` of a binding number, or else of the next higher. Throws Error past the last.
    [[nodiscard]] size_t indexOf(uint32_t binding) const;
    /// The size of a set whose binding of variable size, if there is one, has `variableCount` descriptors.
    [[nodiscard]] uint32_t sizeBytesWith(uint32_t variableCount) const;

    std::vector<BindingLayout> bindings; ///< Sorted by binding number.
    /// For each of `bindings`, the sampler halves of its descriptors, or nothing if they are not immutable.
    std::vector<std::vector<ImageDescriptor>> immutableSamplers;
    uint32_t sizeBytes = 0;
    uint32_t dynamicOffsetCount = 0;
    bool lastBindingIsVariable = false;
};

struct DescriptorSetLayout : Object<DescriptorSetLayout, VkDescriptorSetLayout> {
    explicit DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info)
        : layout(std::make_shared<SetLayout>(info)) {}

    const std::shared_ptr<const SetLayout> layout;
};

/// Push constant ranges are not kept: every shader can read all the bytes.
class PipelineLayout : public Object<PipelineLayout, VkPipelineLayout> {
public:
    explicit PipelineLayout(std::span<const VkDescriptorSetLayout> setLayouts);

    /// Throws Error if the layout has no such set.
    [[nodiscard]] const std::shared_ptr<const SetLayout>& set(uint32_t index) const;
    [[nodiscard]] const ResourceLayout& resources() const { return resources_; }

private:
    std::array<std::shared_ptr<const SetLayout>, kMaxDescriptorSets> sets_;
    ResourceLayout resources_;
};

} // namespace scoria
