#include "src/transfer/indirect_copy.hpp"

#include "src/checks/buffer_addresses.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {

void IndirectByteCopies::run(Workers& workers, const BufferAddresses& buffers) const {
    for (uint32_t index = 0; index < count; ++index) {
        const auto region = readUnaligned<VkCopyMemoryIndirectCommandKHR>(regions, index * strideBytes);
        buffers.requireHeld("an indirect copy", hostAddress(region.srcAddress), region.size);
        buffers.requireHeld("an indirect copy", hostAddress(region.dstAddress), region.size);
        copyBytes(workers, hostAddress(region.srcAddress), {hostAddress(region.dstAddress), region.size});
    }
}

void IndirectImageCopy::run(Workers& workers, const BufferAddresses& buffers) const {
    const auto given = readUnaligned<VkCopyMemoryToImageIndirectCommandKHR>(region);
    MemoryRegion lowered = {{given.srcAddress, VK_WHOLE_SIZE},
                            given.bufferRowLength,
                            given.bufferImageHeight,
                            layers,
                            given.imageOffset,
                            given.imageExtent,
                            &buffers};
    if (image->shape().is3d) {
        lowered.offset.z = static_cast<int32_t>(layers.baseArrayLayer);
        lowered.extent.depth = layers.layerCount;
    }
    copyWithMemory(*image, lowered, CopyDirection::ToImage).run(workers);
}

} // namespace scoria
