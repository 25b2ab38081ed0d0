// Adds up values in each subgroup, and then adds up those sums. The bug is in the shader.
#include "bugs/support/compute.hpp"

#include "subgroup_size.comp.h"

namespace scoria::bugs {

Outcome subgroupSize(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array total(device, "total", 1);
    const Kernel reduce(device, "reduce", kSubgroupSizeComp, {values, total});
    submit(device, "sum", [&](VkCommandBuffer commands) { reduce.dispatch(commands, 1, isFixed); });
    return {total.read(), floats(1, [](uint32_t) { return kGroupSize * (kGroupSize + 1) / 2; })};
}

} // namespace scoria::bugs
