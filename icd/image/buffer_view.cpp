#include "icd/image/buffer_view.hpp"

#include "icd/memory/buffer.hpp"
#include "src/image/image_plane.hpp"

namespace scoria {

BufferView::BufferView(const VkBufferViewCreateInfo& info) {
    const FormatInfo& format = formatInfo(info.format);
    if (!format.isColor()) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "no buffer view can have format " + std::to_string(info.format));
    }
    const VkDeviceAddressRangeKHR range = bufferRange(info.buffer, info.offset, info.range);
    key_ = {.formatIndex = formatIndex(info.format), .isBuffer = 1, .isLarge = needsLargeOffsets(range.size)};
    data_ = imageDataOf(hostAddress(range.address), range.size, format);
}

VkResult api::vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* pCreateInfo,
                                 const VkAllocationCallbacks* pAllocator, VkBufferView* pView) {
    return createObject<BufferView>(device, pAllocator, pView, *pCreateInfo);
}

void api::vkDestroyBufferView(VkDevice device, VkBufferView bufferView, const VkAllocationCallbacks* pAllocator) {
    destroyObject<BufferView>(device, bufferView, pAllocator);
}

} // namespace scoria
