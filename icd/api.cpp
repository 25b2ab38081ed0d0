#include "icd/api.hpp"

#include "icd/instance.hpp"

namespace scoria {
namespace {

void report(Instance* instance, const char* message) noexcept {
    if (*message == '\0') {
        return;
    }
    if (instance == nullptr) {
        logLine(message);
        return;
    }
    try {
        instance->reportError(message);
    } catch (const std::bad_alloc&) {
        logLine(message);
    }
}

} // namespace

VkResult reportCurrentException(Instance* instance) noexcept {
    try {
        throw;
    } catch (const Error& error) {
        report(instance, error.what());
        return error.result;
    } catch (const std::bad_alloc&) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    } catch (const std::exception& error) {
        report(instance, error.what());
        return VK_ERROR_UNKNOWN;
    }
}

void refuseRange(const char* things, uint64_t first, uint64_t count, uint64_t available) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "cannot use " + std::to_string(count) + " " + things + " starting at " +
                                                    std::to_string(first) + ": there are " + std::to_string(available));
}

} // namespace scoria
