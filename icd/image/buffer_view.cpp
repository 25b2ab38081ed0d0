#include "icd/image/buffer_view.hpp"

#include "icd/memory/buffer.hpp"
#include "src/image/image_plane.hpp"

namespace scoria {

BufferView::BufferView(VkFormat texelFormat, const VkDeviceAddressRangeKHR& range) {
    const FormatInfo& format = formatInfo(texelFormat);
    if (!format.isColor()) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "no buffer view can have format " + std::to_string(texelFormat));
    }
    key_ = {.formatIndex = formatIndex(texelFormat), .isBuffer = 1, .isLarge = needsLargeOffsets(range.size)};
    data_ = imageDataOf(hostAddress(range.address), range.size, format);
}

VkResult api::vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* pCreateInfo,
                                 const VkAllocationCallbacks* pAllocator, VkBufferView* pView) {
    return createObject<BufferView>(device, pAllocator, pView, pCreateInfo->format,
                                    bufferRange(pCreateInfo->buffer, pCreateInfo->offset, pCreateInfo->range));
}

void api::vkDestroyBufferView(VkDevice device, VkBufferView bufferView, const VkAllocationCallbacks* pAllocator) {
    destroyObject<BufferView>(device, bufferView, pAllocator);
}

} // namespace scoria
