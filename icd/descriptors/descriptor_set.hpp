// VkDescriptorSet: the bytes that routines read. Commands point to them, so an update after binding needs no more.
#pragma once

#include "icd/descriptors/set_writer.hpp"

namespace scoria {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet> {
public:
    /// Every descriptor starts as a null descriptor.
    DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount);
    ~DescriptorSet();

    [[nodiscard]] const SetLayout& layout() const { return *layout_; }
    [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }
    [[nodiscard]] SetWriter writer() const { return {*layout_, bytes_}; }

    size_t indexInPool = 0;

private:
    std::shared_ptr<const SetLayout> layout_;
    std::span<std::byte> bytes_;
};

} // namespace scoria
