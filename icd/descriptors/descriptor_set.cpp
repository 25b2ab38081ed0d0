#include "icd/descriptors/descriptor_set.hpp"

#include "icd/core/child_list.hpp"

#include <cstdlib>

namespace scoria {
namespace {

/// Sets take their memory as they are allocated, so only their number can exhaust a pool.
struct DescriptorPool : Object<DescriptorPool, VkDescriptorPool> {
    DescriptorPool(const VkDescriptorPoolCreateInfo& info, const Allocator& allocator)
        : maxSets(info.maxSets), sets(allocator) {}

    const uint32_t maxSets;
    ChildList<DescriptorSet> sets;
};

} // namespace

DescriptorSet::DescriptorSet(std::shared_ptr<const SetLayout> layout, uint32_t variableCount)
    : layout_(std::move(layout)) {
    // With calloc, the pages of a large set that are never written are never committed.
    const size_t sizeBytes = layout_->sizeBytesWith(variableCount);
    auto* memory = static_cast<std::byte*>(std::calloc(std::max<size_t>(sizeBytes, 1), 1));
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    bytes_ = {memory, sizeBytes};
    writer().writeImmutableSamplers();
}

DescriptorSet::~DescriptorSet() {
    std::free(bytes_.data());
}

VkResult api::vkCreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* info,
                                     const VkAllocationCallbacks* callbacks, VkDescriptorPool* pool) {
    return createObject<DescriptorPool>(device, callbacks, pool, *info, allocatorFor(device, callbacks));
}

void api::vkDestroyDescriptorPool(VkDevice device, VkDescriptorPool pool, const VkAllocationCallbacks* callbacks) {
    destroyObject<DescriptorPool>(device, pool, callbacks);
}

VkResult api::vkResetDescriptorPool(VkDevice /*device*/, VkDescriptorPool pool, VkDescriptorPoolResetFlags /*flags*/) {
    DescriptorPool::from(pool)->sets.freeAll();
    return VK_SUCCESS;
}

VkResult api::vkAllocateDescriptorSets(VkDevice /*device*/, const VkDescriptorSetAllocateInfo* info,
                                       VkDescriptorSet* sets) {
    DescriptorPool& pool = *DescriptorPool::from(info->descriptorPool);
    const auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info->pNext);
    pool.sets.allocate({sets, info->descriptorSetCount}, [&](const Allocator& allocator, size_t index) {
        if (pool.sets.all().size() >= pool.maxSets) {
            throw Error(VK_ERROR_OUT_OF_POOL_MEMORY);
        }
        const bool hasCount = variable != nullptr && index < variable->descriptorSetCount;
        return allocator.create<DescriptorSet>(DescriptorSetLayout::from(info->pSetLayouts[index])->layout,
                                               hasCount ? variable->pDescriptorCounts[index] : 0);
    });
    return VK_SUCCESS;
}

VkResult api::vkFreeDescriptorSets(VkDevice /*device*/, VkDescriptorPool pool, uint32_t count,
                                   const VkDescriptorSet* sets) {
    DescriptorPool::from(pool)->sets.free({sets, count});
    return VK_SUCCESS;
}

void api::vkUpdateDescriptorSets(VkDevice /*device*/, uint32_t writeCount, const VkWriteDescriptorSet* writes,
                                 uint32_t copyCount, const VkCopyDescriptorSet* copies) {
    for (const VkWriteDescriptorSet& write : std::span(writes, writeCount)) {
        DescriptorSet::from(write.dstSet)->writer().write(write);
    }
    for (const VkCopyDescriptorSet& copy : std::span(copies, copyCount)) {
        DescriptorSet::from(copy.dstSet)->writer().copyFrom(DescriptorSet::from(copy.srcSet)->writer(), copy);
    }
}

void api::vkUpdateDescriptorSetWithTemplate(VkDevice /*device*/, VkDescriptorSet set,
                                            VkDescriptorUpdateTemplate updateTemplate, const void* data) {
    DescriptorSet::from(set)->writer().write(*UpdateTemplate::from(updateTemplate), data);
}

} // namespace scoria
