// Adds each value to the next. The bug is in the shader.
#include "bugs/support/compute.hpp"

#include "out_of_bounds.comp.h"

namespace scoria::bugs {

Outcome outOfBounds(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array sums(device, "sums", kGroupSize);
    const Kernel blur(device, "blur", kOutOfBoundsComp, {values, sums});
    submit(device, "filter", [&](VkCommandBuffer commands) { blur.dispatch(commands, 1, isFixed); });
    return {sums.read(), floats(kGroupSize, [](uint32_t i) { return i + 1 + (i + 1 < kGroupSize ? i + 2 : 0); })};
}

} // namespace scoria::bugs
