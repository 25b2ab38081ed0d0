#include "src/transfer/image_copy.hpp"

#include "base/error.hpp"
#include "src/checks/buffer_addresses.hpp"
#include "src/transfer/copy.hpp"

namespace scoria {
namespace {

Surface memorySurface(const Surface& image, const MemoryRegion& region) {
    const Surface memory = linearSurface(image, hostAddress(region.memory.address),
                                         region.rowLength != 0 ? region.rowLength : region.extent.width,
                                         region.imageHeight != 0 ? region.imageHeight : region.extent.height);
    const uint64_t neededBytes = spannedBytes(memory);
    if (region.buffers != nullptr) {
        region.buffers->requireHeld("an image copy", memory.address, neededBytes);
    } else if (neededBytes > region.memory.size) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an image copy needs " + std::to_string(neededBytes) +
                                                        " bytes of a buffer range that has " +
                                                        std::to_string(region.memory.size));
    }
    return memory;
}

} // namespace

void ImageCopy::run(Workers& workers) const {
    copySurface(workers, from, to);
    if (written != nullptr) {
        written->decode(workers, region);
    }
}

ImageCopy copyWithMemory(const ImageStorage& image, const MemoryRegion& region, CopyDirection direction) {
    const ImageRegion blocks = image.region(region.subresource, region.offset, region.extent);
    const Surface surface = image.surface(blocks);
    const Surface memory = memorySurface(surface, region);
    return direction == CopyDirection::ToImage ? ImageCopy{memory, surface, &image, blocks}
                                               : ImageCopy{surface, memory};
}

} // namespace scoria
