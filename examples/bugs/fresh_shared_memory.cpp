// Adds up two rows in shared memory. The bug is in the shader.
#include "bugs/support/compute.hpp"

#include "fresh_shared_memory.comp.h"

namespace scoria::bugs {

Outcome freshSharedMemory(const Device& device, bool isFixed) {
    const Array rows(device, "rows", ramp(2 * kGroupSize));
    const Array sums(device, "sums", kGroupSize);
    const Kernel add(device, "add rows", kFreshSharedMemoryComp, {rows, sums});
    submit(device, "columns", [&](VkCommandBuffer commands) { add.dispatch(commands, 1, isFixed); });
    return {sums.read(), floats(kGroupSize, [](uint32_t i) { return 2 * (i + 1) + kGroupSize; })};
}

} // namespace scoria::bugs
