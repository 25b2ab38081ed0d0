// What every entry point needs. To define one, in any file under icd/, write `VkResult api::vkCreateThing(...) {...}`.
// Only the newest name of a command is defined; the dispatch table gives its aliases the same function.
//
// The table also wraps each entry point, so that it may throw: Error becomes its result and a message, and
// std::bad_alloc becomes VK_ERROR_OUT_OF_HOST_MEMORY. A vkCmd command's error is kept for vkEndCommandBuffer.
// All but the vkCmd commands run in the default floating-point mode.
#pragma once

#include "base/error.hpp"
#include "icd/generated/entry_points.hpp"
#include "icd/generated/structure_types.hpp"
#include "scoria/address.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <string>

namespace scoria {

class Reporter;

/// For a catch block: prints the message of what was thrown, sends it to `reporter` unless null, and gives its result.
VkResult reportCurrentException(Reporter* reporter) noexcept;

/// The structure of this type in a pNext chain, or null.
template <typename Structure>
const Structure* findInChain(const void* chain) {
    const auto* link = static_cast<const VkBaseInStructure*>(chain);
    while (link != nullptr && link->sType != StructureType<Structure>::kValue) {
        link = link->pNext;
    }
    return reinterpret_cast<const Structure*>(link);
}

template <typename Structure>
Structure* findInChain(void* chain) {
    return const_cast<Structure*>(findInChain<Structure>(static_cast<const void*>(chain)));
}

/// Answers a call that first asks for a count and then for the items. `write(output, item)` fills in one.
template <typename Items, typename Output, typename Write>
VkResult enumerate(const Items& items, uint32_t* count, Output* outputs, const Write& write) {
    const auto available = static_cast<uint32_t>(std::size(items));
    if (outputs == nullptr) {
        *count = available;
        return VK_SUCCESS;
    }
    *count = std::min(*count, available);
    for (uint32_t index = 0; index < *count; ++index) {
        write(outputs[index], std::data(items)[index]);
    }
    return *count < available ? VK_INCOMPLETE : VK_SUCCESS;
}

template <typename Items, typename Output>
VkResult enumerate(const Items& items, uint32_t* count, Output* outputs) {
    return enumerate(items, count, outputs, [](Output& output, const Output& item) { output = item; });
}

} // namespace scoria
