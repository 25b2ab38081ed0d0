// Swaps each pair of values through shared memory. The bug is in the shader.
#include "bugs/support/compute.hpp"

#include "shared_race.comp.h"

namespace scoria::bugs {

Outcome sharedRace(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array swapped(device, "swapped", kGroupSize);
    const Kernel swap(device, "swap", kSharedRaceComp, {values, swapped});
    submit(device, "pairs", [&](VkCommandBuffer commands) { swap.dispatch(commands, 1, isFixed); });
    return {swapped.read(), floats(kGroupSize, [](uint32_t i) { return (i ^ 1) + 1; })};
}

} // namespace scoria::bugs
