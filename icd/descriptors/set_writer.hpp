// Writes descriptors into the bytes of a set, for vkUpdateDescriptorSets, templates and push descriptors alike.
// A write that runs past the end of its set throws Error.
#pragma once

#include "icd/descriptors/set_layout.hpp"

namespace scoria {

struct UpdateTemplate : Object<UpdateTemplate, VkDescriptorUpdateTemplate> {
    explicit UpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
        : entries(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
          bindPoint(info.pipelineBindPoint) {}

    std::vector<VkDescriptorUpdateTemplateEntry> entries;
    VkPipelineBindPoint bindPoint; ///< For push descriptors only.
};

/// The members of `info` that its type does not use may hold anything.
ImageDescriptor imageDescriptor(VkDescriptorType type, const VkDescriptorImageInfo& info, bool samplerIsImmutable);
BufferDescriptor bufferDescriptor(const VkDeviceAddressRangeKHR& range);
inline ImageDescriptor structureDescriptor(VkDeviceAddress address) {
    return {.image = reinterpret_cast<const ImageData*>(address)};
}

class SetWriter {
public:
    SetWriter(const SetLayout& layout, std::span<std::byte> bytes) : layout_(layout), bytes_(bytes) {}

    void writeImmutableSamplers() const;
    void write(const VkWriteDescriptorSet& write) const;
    void write(const UpdateTemplate& updateTemplate, const void* data) const;
    void copyFrom(const SetWriter& source, const VkCopyDescriptorSet& copy) const;

private:
    class Cursor;

    void write(const VkDescriptorUpdateTemplateEntry& entry, const void* data) const;

    const SetLayout& layout_;
    std::span<std::byte> bytes_;
};

} // namespace scoria
