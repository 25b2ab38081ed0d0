// The exception that carries a Vulkan result, and the checks that keep an application's numbers inside arrays.
#pragma once

#include "scoria/vulkan.hpp"

#include <stdexcept>
#include <string>

namespace scoria {

struct Error : std::runtime_error {
    /// An empty message prints nothing, for a failure that applications expect and handle.
    explicit Error(VkResult code, const std::string& message = "") : std::runtime_error(message), result(code) {}

    VkResult result;
};

/// Throws Error with the message "cannot ", `action` and the cause that errno names.
[[noreturn]] void failWithErrno(VkResult result, const char* action);

[[noreturn]] void refuseRange(const char* things, uint64_t first, uint64_t count, uint64_t available);

/// Throws Error unless the range lies among the things available, so that a wrong index never reaches an array.
inline void requireRange(const char* things, uint64_t first, uint64_t count, uint64_t available) {
    if (first > available || count > available - first) {
        refuseRange(things, first, count, available);
    }
}

} // namespace scoria
