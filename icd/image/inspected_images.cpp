#include "icd/image/inspected_images.hpp"

#include "src/inspect/inspector.hpp"

namespace scoria {

void noteImageName(const Image& image) {
    if (Inspector* inspector = Inspector::get(); inspector != nullptr && inspector->settings().watchesJobs()) {
        inspector->namedImages().set(static_cast<const ObjectBase*>(&image), image.storage(), image.debugName());
    }
}

bool capturesReadbacks() {
    const Inspector* inspector = Inspector::get();
    return inspector != nullptr && inspector->settings().read;
}

command::NameReadback readbackOf(const Image& image, const std::string& name, const VkImageSubresourceLayers& layers,
                                 VkOffset3D offset, VkExtent3D extent) {
    const ImageStorage& storage = image.storage();
    const ImageRegion region = storage.region(layers, offset, extent);
    command::NameReadback readback = {.texels = storage.surface(region),
                                      .name = name,
                                      .part = {aspectOfPlane(storage, region.plane), region.level,
                                               static_cast<uint32_t>(region.offset.z), isLayered(storage)}};
    if (image.format().isCompressed()) {
        readback.texels = crop(storage.texels(layers), offset, {extent.width, extent.height, region.extent.depth});
        readback.toDecode = &storage;
    }
    return readback;
}

} // namespace scoria
