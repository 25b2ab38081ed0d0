#include "icd/descriptors/set_layout.hpp"

#include "icd/image/sampler.hpp"
#include "icd/instance/properties.hpp"
#include "scoria/address.hpp"
#include "scoria/mutable_descriptor.hpp"

#include <numeric>

namespace scoria {
namespace {

constexpr uint32_t kBindingAlignment = 16;

/// In a descriptor buffer all types have one size, which a mutable descriptor then has too.
uint32_t strideBytesOf(VkDescriptorType type, bool isForBuffer) {
    if (type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        return 1;
    }
    if (isForBuffer) {
        return sizeof(ImageDescriptor);
    }
    if (type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT) {
        return sizeof(MutableDescriptor);
    }
    const bool isBuffer =
        type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER || isDynamic(type);
    return isBuffer ? sizeof(BufferDescriptor) : sizeof(ImageDescriptor);
}

bool hasFlag(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index, VkDescriptorBindingFlags flag) {
    const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
    return flags != nullptr && index < flags->bindingCount && (flags->pBindingFlags[index] & flag) != 0;
}

bool isVariable(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
    return hasFlag(info, index, VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT);
}

std::vector<ImageDescriptor> immutableSamplersOf(const VkDescriptorSetLayoutBinding& binding) {
    std::vector<ImageDescriptor> samplers;
    const bool hasSampler = binding.descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
                            binding.descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    if (hasSampler && binding.pImmutableSamplers != nullptr) {
        for (VkSampler sampler : std::span(binding.pImmutableSamplers, binding.descriptorCount)) {
            samplers.push_back(Sampler::from(sampler)->descriptor());
        }
    }
    return samplers;
}

/// A mutable descriptor has room for any type but these.
bool listsFixedType(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
    const auto* lists = findInChain<VkMutableDescriptorTypeCreateInfoEXT>(info.pNext);
    if (info.pBindings[index].descriptorType != VK_DESCRIPTOR_TYPE_MUTABLE_EXT || lists == nullptr ||
        index >= lists->mutableDescriptorTypeListCount) {
        return false;
    }
    const VkMutableDescriptorTypeListEXT& list = lists->pMutableDescriptorTypeLists[index];
    return std::any_of(
        list.pDescriptorTypes, list.pDescriptorTypes + list.descriptorTypeCount,
        [](VkDescriptorType type) { return isDynamic(type) || type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK; });
}

struct Support {
    bool supported = true;
    uint32_t maxVariableCount = 0;
};

Support supportOf(const VkDescriptorSetLayoutCreateInfo& info) {
    Support support;
    uint64_t fixedCount = 0;
    const VkDescriptorSetLayoutBinding* variable = nullptr;
    for (uint32_t index = 0; index < info.bindingCount; ++index) {
        const VkDescriptorSetLayoutBinding& binding = info.pBindings[index];
        if (listsFixedType(info, index)) {
            return {.supported = false};
        }
        if (isVariable(info, index)) {
            variable = &binding;
        } else {
            // The bytes of an inline block count as the buffer descriptors that would fit in them.
            const bool isInline = binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
            fixedCount += binding.descriptorCount / (isInline ? sizeof(BufferDescriptor) : 1);
        }
    }
    support.supported = fixedCount <= kMaxDescriptorsPerSet;
    if (support.supported && variable != nullptr) {
        const bool isInline = variable->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        support.maxVariableCount = isInline ? kMaxInlineUniformBlockBytes : kMaxDescriptorsPerSet - fixedCount;
        support.supported = variable->descriptorCount <= support.maxVariableCount;
    }
    return support;
}

} // namespace

SetLayout::SetLayout(const VkDescriptorSetLayoutCreateInfo& info) {
    if (!supportOf(info).supported) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                    "the descriptor set layout has too many descriptors, or a type that cannot be mutable");
    }
    constexpr VkFlags kKeptByDriver = VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR |
                                      VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT;
    const bool isInBuffer = (info.flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT) != 0 &&
                            (info.flags & kKeptByDriver) == 0;
    std::vector<uint32_t> order(info.bindingCount);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](uint32_t a, uint32_t b) { return info.pBindings[a].binding < info.pBindings[b].binding; });
    for (const uint32_t index : order) {
        const VkDescriptorSetLayoutBinding& given = info.pBindings[index];
        const BindingLayout binding = {
            .type = given.descriptorType,
            .count = given.descriptorCount,
            .offsetBytes = (sizeBytes + kBindingAlignment - 1) & ~(kBindingAlignment - 1),
            .strideBytes = strideBytesOf(given.descriptorType, isInBuffer),
            .firstDynamicOffset = dynamicOffsetCount,
            .binding = given.binding,
            .isInBuffer = isInBuffer,
            .isPartiallyBound = isInBuffer || hasFlag(info, index, VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT)};
        bindings.push_back(binding);
        immutableSamplers.push_back(immutableSamplersOf(given));
        sizeBytes = binding.offsetBytes + binding.count * binding.strideBytes;
        dynamicOffsetCount += isDynamic(binding.type) ? binding.count : 0;
        lastBindingIsVariable = isVariable(info, index);
    }
}

size_t SetLayout::indexOf(uint32_t binding) const {
    const auto found = std::partition_point(bindings.begin(), bindings.end(),
                                            [&](const BindingLayout& each) { return each.binding < binding; });
    if (found == bindings.end()) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "the descriptor set has no binding " + std::to_string(binding));
    }
    return found - bindings.begin();
}

uint32_t SetLayout::sizeBytesWith(uint32_t variableCount) const {
    if (!lastBindingIsVariable) {
        return sizeBytes;
    }
    const BindingLayout& last = bindings.back();
    return last.offsetBytes + std::min(variableCount, last.count) * last.strideBytes;
}

PipelineLayout::PipelineLayout(std::span<const VkDescriptorSetLayout> setLayouts) {
    requireRange("descriptor sets", 0, setLayouts.size(), kMaxDescriptorSets);
    for (size_t index = 0; index < setLayouts.size(); ++index) {
        if (setLayouts[index] != VK_NULL_HANDLE) {
            sets_[index] = DescriptorSetLayout::from(setLayouts[index])->layout;
            resources_.sets[index] = sets_[index]->bindings;
        }
    }
}

const std::shared_ptr<const SetLayout>& PipelineLayout::set(uint32_t index) const {
    if (index >= sets_.size() || sets_[index] == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "the pipeline layout has no set " + std::to_string(index));
    }
    return sets_[index];
}

VkResult api::vkCreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo* info,
                                          const VkAllocationCallbacks* callbacks, VkDescriptorSetLayout* layout) {
    return createObject<DescriptorSetLayout>(device, callbacks, layout, *info);
}

void api::vkDestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout layout,
                                       const VkAllocationCallbacks* callbacks) {
    destroyObject<DescriptorSetLayout>(device, layout, callbacks);
}

void api::vkGetDescriptorSetLayoutSupport(VkDevice /*device*/, const VkDescriptorSetLayoutCreateInfo* info,
                                          VkDescriptorSetLayoutSupport* output) {
    const Support support = supportOf(*info);
    output->supported = support.supported ? VK_TRUE : VK_FALSE;
    if (auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(output->pNext)) {
        variable->maxVariableDescriptorCount = support.maxVariableCount;
    }
}

void api::vkGetDescriptorSetLayoutSizeEXT(VkDevice /*device*/, VkDescriptorSetLayout layout, VkDeviceSize* sizeBytes) {
    *sizeBytes = roundUp(DescriptorSetLayout::from(layout)->layout->sizeBytes, kBindingAlignment);
}

void api::vkGetDescriptorSetLayoutBindingOffsetEXT(VkDevice /*device*/, VkDescriptorSetLayout handle, uint32_t binding,
                                                   VkDeviceSize* offsetBytes) {
    const SetLayout& layout = *DescriptorSetLayout::from(handle)->layout;
    *offsetBytes = layout.bindings[layout.indexOf(binding)].offsetBytes;
}

VkResult api::vkCreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo* info,
                                     const VkAllocationCallbacks* callbacks, VkPipelineLayout* layout) {
    return createObject<PipelineLayout>(device, callbacks, layout, std::span(info->pSetLayouts, info->setLayoutCount));
}

void api::vkDestroyPipelineLayout(VkDevice device, VkPipelineLayout layout, const VkAllocationCallbacks* callbacks) {
    destroyObject<PipelineLayout>(device, layout, callbacks);
}

} // namespace scoria
