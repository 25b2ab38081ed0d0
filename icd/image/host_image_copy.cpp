// Host image copies. The memory of a "memcpy" copy is opaque to the application, so it holds tight rows like any other.
#include "icd/device/device.hpp"
#include "icd/image/inspected_images.hpp"
#include "icd/image/layout_transition.hpp"
#include "src/engine/engine.hpp"
#include "src/inspect/inspector.hpp"
#include "src/transfer/image_copy.hpp"

namespace scoria {
namespace {

void runOnHost(VkDevice device, const ImageCopy& copy) {
    copy.run(Device::from(device)->engine().hostWorkers);
    Inspector* inspector = Inspector::get();
    if (inspector != nullptr && inspector->settings().history && copy.written != nullptr) {
        const std::unique_lock turn = inspector->takeTurn();
        PixelHistory::Hand(*inspector->history(), {.command = "copy on the host", .effect = records::Effect::Copied})
            .copy(copy.from, copy.to);
    }
}

void capture(VkDevice device, const Image& image, const MemoryRegion& region) {
    const std::string name = image.debugName();
    const command::NameReadback readback = readbackOf(image, name, region.subresource, region.offset, region.extent);
    if (readback.toDecode != nullptr) {
        readback.toDecode->finishDecoding(Device::from(device)->engine().hostWorkers);
    }
    Inspector& inspector = *Inspector::get();
    const std::unique_lock turn = inspector.takeTurn();
    inspector.save(records::Source::Read, {readback.texels, readback.name, readback.part, nextOrder()});
}

template <typename Region>
void copyOnHost(VkDevice device, VkImage image, std::span<const Region> regions, CopyDirection direction) {
    for (const Region& region : regions) {
        const MemoryRegion lowered = {{reinterpret_cast<VkDeviceAddress>(region.pHostPointer), VK_WHOLE_SIZE},
                                      region.memoryRowLength,
                                      region.memoryImageHeight,
                                      region.imageSubresource,
                                      region.imageOffset,
                                      region.imageExtent};
        runOnHost(device, copyWithMemory(Image::from(image)->storage(), lowered, direction));
        if (direction == CopyDirection::ToMemory && capturesReadbacks()) {
            capture(device, *Image::from(image), lowered);
        }
    }
}

} // namespace

VkResult api::vkCopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* pCopyMemoryToImageInfo) {
    const VkCopyMemoryToImageInfo& info = *pCopyMemoryToImageInfo;
    copyOnHost(device, info.dstImage, std::span(info.pRegions, info.regionCount), CopyDirection::ToImage);
    return VK_SUCCESS;
}

VkResult api::vkCopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* pCopyImageToMemoryInfo) {
    const VkCopyImageToMemoryInfo& info = *pCopyImageToMemoryInfo;
    copyOnHost(device, info.srcImage, std::span(info.pRegions, info.regionCount), CopyDirection::ToMemory);
    return VK_SUCCESS;
}

VkResult api::vkCopyImageToImage(VkDevice device, const VkCopyImageToImageInfo* pCopyImageToImageInfo) {
    const VkCopyImageToImageInfo& info = *pCopyImageToImageInfo;
    for (const VkImageCopy2& region : std::span(info.pRegions, info.regionCount)) {
        forEachAspect(region, [&](const VkImageCopy2& aspect) {
            runOnHost(device, copyBetweenImages(Image::from(info.srcImage)->storage(),
                                                Image::from(info.dstImage)->storage(), aspect));
        });
    }
    return VK_SUCCESS;
}

VkResult api::vkTransitionImageLayout(VkDevice device, uint32_t count,
                                      const VkHostImageLayoutTransitionInfo* transitions) {
    for (const VkHostImageLayoutTransitionInfo& transition : std::span(transitions, count)) {
        forEachDecode(transition, [&](const ImageStorage& image, const ImageRegion& region) {
            image.decode(Device::from(device)->engine().hostWorkers, region);
        });
    }
    return VK_SUCCESS;
}

} // namespace scoria
