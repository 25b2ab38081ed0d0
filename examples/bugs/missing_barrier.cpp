// Doubles values in one dispatch, and doubles the results in another.
#include "bugs/support/compute.hpp"

namespace scoria::bugs {

Outcome missingBarrier(const Device& device, bool isFixed) {
    const Array values(device, "values", ramp(kGroupSize));
    const Array between(device, "between", kGroupSize);
    const Array results(device, "results", kGroupSize);
    const Kernel first = doubler(device, "first", values, between);
    const Kernel second = doubler(device, "second", between, results);
    submit(device, "chain", [&](VkCommandBuffer commands) {
        first.dispatch(commands, 1);
        // The bug: commands start in order, but nothing makes one wait for the results of another.
        if (isFixed) {
            barrier(commands);
        }
        second.dispatch(commands, 1);
    });
    return {results.read(), floats(kGroupSize, [](uint32_t i) { return 4 * (i + 1); })};
}

} // namespace scoria::bugs
