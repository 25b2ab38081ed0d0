// Private data slots. The data itself lies with each object.
#include "icd/core/object.hpp"

#include <atomic>

namespace scoria {
namespace {

std::atomic<uint64_t> slotsCreated = 0;

struct PrivateDataSlot : Object<PrivateDataSlot, VkPrivateDataSlot> {
    /// Never used again, so a new slot cannot see the data of one that was destroyed.
    const uint64_t number = slotsCreated++;
};

} // namespace

VkResult api::vkCreatePrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo* /*info*/,
                                      const VkAllocationCallbacks* callbacks, VkPrivateDataSlot* slot) {
    return createObject<PrivateDataSlot>(device, callbacks, slot);
}

void api::vkDestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot slot, const VkAllocationCallbacks* callbacks) {
    destroyObject<PrivateDataSlot>(device, slot, callbacks);
}

VkResult api::vkSetPrivateData(VkDevice /*device*/, VkObjectType /*type*/, uint64_t object, VkPrivateDataSlot slot,
                               uint64_t data) {
    ObjectBase::fromAnyHandle(object)->setPrivateData(PrivateDataSlot::from(slot)->number, data);
    return VK_SUCCESS;
}

void api::vkGetPrivateData(VkDevice /*device*/, VkObjectType /*type*/, uint64_t object, VkPrivateDataSlot slot,
                           uint64_t* data) {
    *data = ObjectBase::fromAnyHandle(object)->privateData(PrivateDataSlot::from(slot)->number);
}

} // namespace scoria
