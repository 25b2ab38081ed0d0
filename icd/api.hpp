// What every entry point needs. To define one, in any file under icd/, write `VkResult api::vkCreateThing(...) {...}`.
// Only the newest name of a command is defined; the dispatch table gives its aliases the same function.
//
// The table also wraps each entry point, so that it may throw: Error becomes its result and a message, and
// std::bad_alloc becomes VK_ERROR_OUT_OF_HOST_MEMORY. A vkCmd command's error is kept for vkEndCommandBuffer.
// All but the vkCmd commands run in the default floating-point mode.
#pragma once

#include "icd/generated/entry_points.hpp"
#include "icd/generated/structure_types.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>

namespace scoria {

struct Error : std::runtime_error {
    /// An empty message prints nothing, for a failure that applications expect and handle.
    explicit Error(VkResult code, const std::string& message = "") : std::runtime_error(message), result(code) {}

    VkResult result;
};

class Instance;

/// For a catch block: prints the message of what was thrown, sends it to `instance` unless null, and gives its result.
VkResult reportCurrentException(Instance* instance) noexcept;

[[noreturn]] void refuseRange(const char* things, uint64_t first, uint64_t count, uint64_t available);

/// Throws Error unless the range lies among the things available, so that a wrong index never reaches an array.
inline void requireRange(const char* things, uint64_t first, uint64_t count, uint64_t available) {
    if (first > available || count > available - first) {
        refuseRange(things, first, count, available);
    }
}

/// A value in the application's memory, which need not be aligned.
template <typename T>
T readUnaligned(const void* address, uint64_t offsetBytes = 0) {
    T value;
    std::memcpy(&value, static_cast<const std::byte*>(address) + offsetBytes, sizeof(T));
    return value;
}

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
