#include "icd/descriptors/set_writer.hpp"

#include "icd/image/buffer_view.hpp"
#include "icd/image/image_view.hpp"
#include "icd/image/sampler.hpp"
#include "icd/instance/properties.hpp"
#include "icd/memory/acceleration_structure.hpp"
#include "icd/memory/buffer.hpp"
#include "scoria/mutable_descriptor.hpp"

#include <cstring>

namespace scoria {
namespace {

/// A null handle gives the null descriptor.
template <typename T>
ImageDescriptor descriptorOf(typename T::Handle handle) {
    return handle != VK_NULL_HANDLE ? T::from(handle)->descriptor() : ImageDescriptor{};
}

ImageDescriptor combine(const ImageDescriptor& image, const ImageDescriptor& sampler) {
    return {image.imageKey, image.image, sampler.samplerKey, sampler.sampler};
}

/// Where a descriptor of this size lies in a mutable one.
size_t offsetInMutable(size_t sizeBytes) {
    return sizeBytes == sizeof(BufferDescriptor) ? offsetof(MutableDescriptor, buffer) : 0;
}

/// What an application gives for one descriptor.
enum class Source : uint8_t { ImageInfo, BufferInfo, BufferView, Structure, Byte };

Source sourceOf(VkDescriptorType type) {
    switch (type) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return Source::BufferInfo;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return Source::BufferView;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return Source::Byte;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR: return Source::Structure;
    default: return Source::ImageInfo;
    }
}

} // namespace

ImageDescriptor imageDescriptor(VkDescriptorType type, const VkDescriptorImageInfo& info, bool samplerIsImmutable) {
    if (type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE && info.imageView != VK_NULL_HANDLE) {
        return ImageView::from(info.imageView)->storageDescriptor();
    }
    const bool hasImage = type != VK_DESCRIPTOR_TYPE_SAMPLER;
    const bool hasSampler = !samplerIsImmutable && (!hasImage || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER);
    return combine(descriptorOf<ImageView>(hasImage ? info.imageView : VK_NULL_HANDLE),
                   descriptorOf<Sampler>(hasSampler ? info.sampler : VK_NULL_HANDLE));
}

BufferDescriptor bufferDescriptor(const VkDeviceAddressRangeKHR& range) {
    const VkDeviceSize sizeBytes = range.address != 0 ? std::min<VkDeviceSize>(range.size, kMaxBufferRangeBytes) : 0;
    return {hostAddress(range.address), static_cast<uint32_t>(sizeBytes)};
}

/// One descriptor, or one byte of an inline uniform block. Past the end of a binding, it goes on into the next.
class SetWriter::Cursor {
public:
    Cursor(const SetWriter& set, uint32_t binding, uint32_t element)
        : set_(set), index_(set.layout_.indexOf(binding)), element_(element) {}

    /// The bytes of the descriptor, after which the cursor is at the next one.
    std::span<std::byte> next() {
        const std::vector<BindingLayout>& bindings = set_.layout_.bindings;
        while (element_ >= bindings[index_].count && index_ + 1 < bindings.size()) {
            element_ -= bindings[index_++].count;
        }
        const BindingLayout& binding = bindings[index_];
        const uint64_t offsetBytes = binding.offsetBytes + element_++ * binding.strideBytes;
        requireRange("bytes of a descriptor set", offsetBytes, binding.strideBytes, set_.bytes_.size());
        return set_.bytes_.subspan(offsetBytes, binding.strideBytes);
    }

    /// Whether the descriptor that next() last gave has an immutable sampler.
    [[nodiscard]] bool hasImmutableSampler() const { return !set_.layout_.immutableSamplers[index_].empty(); }

    /// Writes to what next() last gave, but leaves an immutable sampler as it is. Either side may be mutable.
    void store(std::span<std::byte> to, std::span<const std::byte> from) const {
        if (to.size() == sizeof(MutableDescriptor) && from.size() < to.size()) {
            std::memset(to.data(), 0, to.size());
            to = to.subspan(offsetInMutable(from.size()));
        } else if (from.size() == sizeof(MutableDescriptor)) {
            from = from.subspan(offsetInMutable(to.size()));
        }
        const size_t writableBytes = hasImmutableSampler() ? offsetof(ImageDescriptor, samplerKey) : to.size();
        std::memmove(to.data(), from.data(), std::min(writableBytes, from.size()));
    }

private:
    const SetWriter& set_;
    size_t index_;
    uint64_t element_;
};

void SetWriter::writeImmutableSamplers() const {
    for (size_t index = 0; index < layout_.bindings.size(); ++index) {
        size_t offsetBytes = layout_.bindings[index].offsetBytes;
        for (const ImageDescriptor& sampler : layout_.immutableSamplers[index]) {
            if (offsetBytes >= bytes_.size()) {
                return;
            }
            auto* descriptor = reinterpret_cast<ImageDescriptor*>(&bytes_[offsetBytes]);
            *descriptor = combine(*descriptor, sampler);
            offsetBytes += sizeof(ImageDescriptor);
        }
    }
}

void SetWriter::write(const VkDescriptorUpdateTemplateEntry& entry, const void* data) const {
    const Source source = sourceOf(entry.descriptorType);
    const size_t strideBytes = source == Source::Byte ? 1 : entry.stride;
    Cursor cursor(*this, entry.dstBinding, entry.dstArrayElement);
    for (size_t index = 0; index < entry.descriptorCount; ++index) {
        const std::byte* from = static_cast<const std::byte*>(data) + entry.offset + index * strideBytes;
        const std::span<std::byte> to = cursor.next();
        const auto store = [&](const auto& value) { cursor.store(to, std::as_bytes(std::span(&value, 1))); };
        switch (source) {
        case Source::Byte: store(*from); break;
        case Source::BufferInfo: {
            const auto info = readUnaligned<VkDescriptorBufferInfo>(from);
            store(bufferDescriptor(bufferRange(info.buffer, info.offset, info.range)));
            break;
        }
        case Source::BufferView: store(descriptorOf<BufferView>(readUnaligned<VkBufferView>(from))); break;
        case Source::Structure:
            store(structureDescriptor(
                reinterpret_cast<uintptr_t>(addressOf(readUnaligned<VkAccelerationStructureKHR>(from)))));
            break;
        case Source::ImageInfo:
            store(imageDescriptor(entry.descriptorType, readUnaligned<VkDescriptorImageInfo>(from),
                                  cursor.hasImmutableSampler()));
            break;
        }
    }
}

void SetWriter::write(const VkWriteDescriptorSet& given) const {
    const auto writeFrom = [&](const void* data, size_t strideBytes) {
        write({given.dstBinding, given.dstArrayElement, given.descriptorCount, given.descriptorType, 0, strideBytes},
              data);
    };
    switch (sourceOf(given.descriptorType)) {
    case Source::ImageInfo: writeFrom(given.pImageInfo, sizeof(VkDescriptorImageInfo)); break;
    case Source::BufferInfo: writeFrom(given.pBufferInfo, sizeof(VkDescriptorBufferInfo)); break;
    case Source::BufferView: writeFrom(given.pTexelBufferView, sizeof(VkBufferView)); break;
    case Source::Structure:
        writeFrom(findInChain<VkWriteDescriptorSetAccelerationStructureKHR>(given.pNext)->pAccelerationStructures,
                  sizeof(VkAccelerationStructureKHR));
        break;
    case Source::Byte: writeFrom(findInChain<VkWriteDescriptorSetInlineUniformBlock>(given.pNext)->pData, 1); break;
    }
}

void SetWriter::write(const UpdateTemplate& updateTemplate, const void* data) const {
    for (const VkDescriptorUpdateTemplateEntry& entry : updateTemplate.entries) {
        write(entry, data);
    }
}

void SetWriter::copyFrom(const SetWriter& source, const VkCopyDescriptorSet& copy) const {
    Cursor from(source, copy.srcBinding, copy.srcArrayElement);
    Cursor to(*this, copy.dstBinding, copy.dstArrayElement);
    for (uint32_t index = 0; index < copy.descriptorCount; ++index) {
        to.store(to.next(), from.next());
    }
}

VkResult api::vkCreateDescriptorUpdateTemplate(VkDevice device, const VkDescriptorUpdateTemplateCreateInfo* info,
                                               const VkAllocationCallbacks* callbacks,
                                               VkDescriptorUpdateTemplate* updateTemplate) {
    return createObject<UpdateTemplate>(device, callbacks, updateTemplate, *info);
}

void api::vkDestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate updateTemplate,
                                            const VkAllocationCallbacks* callbacks) {
    destroyObject<UpdateTemplate>(device, updateTemplate, callbacks);
}

} // namespace scoria
