// Makes running sums down the columns of a table, with a workgroup for each row. The bug is in the shader.
#include "bugs/support/compute.hpp"

#include "workgroup_order.comp.h"

namespace scoria::bugs {

Outcome workgroupOrder(const Device& device, bool isFixed) {
    constexpr uint32_t kRows = 4;
    const Array ones(device, "ones", floats(kRows * kGroupSize, [](uint32_t) { return 1U; }));
    const Array sums(device, "sums", kRows * kGroupSize);
    const Kernel scan(device, "scan", kWorkgroupOrderComp, {ones, sums});
    submit(device, "running sums", [&](VkCommandBuffer commands) { scan.dispatch(commands, kRows, isFixed); });
    return {sums.read(), floats(kRows * kGroupSize, [](uint32_t i) { return i / kGroupSize + 1; })};
}

} // namespace scoria::bugs
