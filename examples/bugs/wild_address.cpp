// Replaces a table with a new one, and copies it through its device address.
#include "bugs/support/compute.hpp"

#include "wild_address.comp.h"

namespace scoria::bugs {

Outcome wildAddress(const Device& device, bool isFixed) {
    Array oldTable(device, "old table", ramp(kGroupSize));
    VkDeviceAddress address = oldTable.address();

    const Array newTable(device, "new table", oldTable.read());
    oldTable.destroyBuffer();
    // The bug: the old address seems to work until something else is put in that memory.
    if (isFixed) {
        address = newTable.address();
    }

    const Array results(device, "results", kGroupSize);
    const Kernel copy(device, "copy", kWildAddressComp, {results});
    submit(device, "look up", [&](VkCommandBuffer commands) { copy.dispatch(commands, 1, address); });
    return {results.read(), ramp(kGroupSize)};
}

} // namespace scoria::bugs
