#include "base/error.hpp"

#include <cerrno>
#include <system_error>

namespace scoria {

void failWithErrno(VkResult result, const char* action) {
    const std::string reason = std::generic_category().message(errno);
    throw Error(result, std::string("cannot ") + action + ": " + reason);
}

void refuseRange(const char* things, uint64_t first, uint64_t count, uint64_t available) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "cannot use " + std::to_string(count) + " " + things + " starting at " +
                                                    std::to_string(first) + ": there are " + std::to_string(available));
}

} // namespace scoria
