// Doubles values, and reads them back through cached memory.
#include "bugs/support/compute.hpp"

namespace scoria::bugs {

Outcome missingInvalidate(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array download(device, "download", kGroupSize, VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    const Kernel twice = doubler(device, "twice", values, download);
    submit(device, "double", [&](VkCommandBuffer commands) { twice.dispatch(commands, 1); });
    // The bug: the program did not ask for coherent memory, so the host's cache may still hold old bytes.
    if (isFixed) {
        const VkMappedMemoryRange range = download.range();
        check(vkInvalidateMappedMemoryRanges(device, 1, &range), "invalidate");
    }
    return {download.read(), floats(kGroupSize, [](uint32_t i) { return 2 * (i + 1); })};
}

} // namespace scoria::bugs
