#include "icd/descriptors/descriptor_store.hpp"

#include "base/error.hpp"
#include "icd/core/api.hpp"
#include "icd/instance/instance.hpp"
#include "src/engine/engine.hpp"

#include <cstring>
#include <mutex>

namespace scoria {
namespace {

Hash hashOf(const VkImageViewCreateInfo& info) {
    Hash hash = Hash().with(info.viewType).with(info.format).with(info.components).with(info.subresourceRange);
    if (const auto* minLod = findInChain<VkImageViewMinLodCreateInfoEXT>(info.pNext)) {
        hash = hash.with(std::bit_cast<uint32_t>(minLod->minLod));
    }
    if (const auto* sliced = findInChain<VkImageViewSlicedCreateInfoEXT>(info.pNext)) {
        hash = hash.with(sliced->sliceOffset).with(sliced->sliceCount);
    }
    const auto* conversion = findInChain<VkSamplerYcbcrConversionInfo>(info.pNext);
    return conversion != nullptr ? hash.with(conversion->conversion) : hash;
}

} // namespace

std::unique_ptr<ResourceObserver> makeDescriptorStore(Device& device) {
    return std::make_unique<DescriptorStore>(device);
}

ImageDescriptor DescriptorStore::sampler(const VkSamplerCreateInfo& info) {
    const Arithmetic arithmetic = device_.instance().settings().arithmetic;
    const std::scoped_lock lock(mutex_);
    return samplers_.try_emplace(Sampler(info, arithmetic).hash(), info, arithmetic).first->second.descriptor();
}

ImageDescriptor DescriptorStore::image(const VkImageViewCreateInfo& info, bool isStorage) {
    const std::scoped_lock lock(mutex_);
    const ImageView& view =
        views_[info.image].try_emplace(hashOf(info), info, device_.engine().blockViews).first->second;
    return isStorage ? view.storageDescriptor() : view.descriptor();
}

ImageDescriptor DescriptorStore::texelBuffer(VkFormat format, const VkDeviceAddressRangeKHR& range) {
    const std::scoped_lock lock(mutex_);
    return texelBuffers_.try_emplace({range.address, range.size, format}, format, range).first->second.descriptor();
}

std::span<std::byte> DescriptorStore::embeddedSamplers() {
    const std::scoped_lock lock(mutex_);
    if (!embedded_) {
        embedded_ = Pages::reserve(kMaxEmbeddedSamplers * sizeof(ImageDescriptor));
    }
    if (!embedded_) {
        throw std::bad_alloc();
    }
    return {embedded_.address(), embedded_.sizeBytes()};
}

uint32_t DescriptorStore::embed(const VkSamplerCreateInfo& info) {
    const ImageDescriptor descriptor = sampler(info);
    return embed(EmbeddedSampler{descriptor.samplerKey, *descriptor.sampler});
}

EmbeddedSampler DescriptorStore::embeddedAt(uint32_t offsetBytes) {
    ImageDescriptor descriptor;
    std::memcpy(&descriptor, &embeddedSamplers()[offsetBytes], sizeof descriptor);
    return {descriptor.samplerKey, *descriptor.sampler};
}

uint32_t DescriptorStore::embed(const EmbeddedSampler& sampler) {
    const Hash hash = Hash().withBytes(std::as_bytes(std::span(&sampler, 1)));
    const std::span<std::byte> table = embeddedSamplers();
    const std::scoped_lock lock(mutex_);
    if (const auto found = embeddedOffsets_.find(hash); found != embeddedOffsets_.end()) {
        return found->second.second;
    }
    if (embeddedOffsets_.size() == kMaxEmbeddedSamplers) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the device has met too many different embedded samplers");
    }
    const auto offsetBytes = static_cast<uint32_t>(embeddedOffsets_.size() * sizeof(ImageDescriptor));
    const EmbeddedSampler& kept = embeddedOffsets_.try_emplace(hash, sampler, offsetBytes).first->second.first;
    const ImageDescriptor descriptor = {.samplerKey = kept.key, .sampler = &kept.data};
    std::memcpy(&table[offsetBytes], &descriptor, sizeof descriptor);
    return offsetBytes;
}

void DescriptorStore::forgetImage(VkImage image) {
    const std::scoped_lock lock(mutex_);
    views_.erase(image);
}

void DescriptorStore::forgetBuffer(const AddressRange& range) {
    const std::scoped_lock lock(mutex_);
    auto next = texelBuffers_.lower_bound({range.begin, 0, VK_FORMAT_UNDEFINED});
    while (next != texelBuffers_.end() && std::get<0>(next->first) < range.end) {
        const bool hasAlias = device_.engine().buffers.holds(std::get<0>(next->first), std::get<1>(next->first));
        next = hasAlias ? std::next(next) : texelBuffers_.erase(next);
    }
}

} // namespace scoria
