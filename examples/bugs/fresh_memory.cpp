// Adds values to running totals.
#include "bugs/support/compute.hpp"

#include "fresh_memory.comp.h"

namespace scoria::bugs {

Outcome freshMemory(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array totals(device, "totals", kGroupSize);
    const Kernel add(device, "add", kFreshMemoryComp, {values, totals});
    submit(device, "totals", [&](VkCommandBuffer commands) {
        // The bug: new memory does not start as zeros.
        if (isFixed) {
            vkCmdFillBuffer(commands, totals, 0, VK_WHOLE_SIZE, 0);
            barrier(commands);
        }
        add.dispatch(commands, 1);
    });
    return {totals.read(), ramp(kGroupSize)};
}

} // namespace scoria::bugs
