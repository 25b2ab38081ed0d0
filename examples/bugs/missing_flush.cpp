// Uploads values through cached memory, and doubles them.
#include "bugs/support/compute.hpp"

namespace scoria::bugs {

Outcome missingFlush(const Device& device, bool isFixed) {
    const Array upload(device, "upload", kGroupSize, VK_MEMORY_PROPERTY_HOST_CACHED_BIT);
    const Array results(device, "results", kGroupSize);
    const Kernel twice = doubler(device, "twice", upload, results);
    upload.write(ramp(kGroupSize));
    // The bug: the program did not ask for coherent memory, so the values may still be in the host's cache.
    if (isFixed) {
        const VkMappedMemoryRange range = upload.range();
        check(vkFlushMappedMemoryRanges(device, 1, &range), "flush");
    }
    submit(device, "double", [&](VkCommandBuffer commands) { twice.dispatch(commands, 1); });
    return {results.read(), floats(kGroupSize, [](uint32_t i) { return 2 * (i + 1); })};
}

} // namespace scoria::bugs
