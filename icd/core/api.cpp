#include "icd/core/api.hpp"

#include "base/settings/log.hpp"
#include "src/checks/reporter.hpp"

namespace scoria {
namespace {

void report(Reporter* reporter, const char* message) noexcept {
    if (*message == '\0') {
        return;
    }
    if (reporter == nullptr) {
        logLine(message);
        return;
    }
    try {
        reporter->reportError(message);
    } catch (const std::bad_alloc&) {
        logLine(message);
    }
}

} // namespace

VkResult reportCurrentException(Reporter* reporter) noexcept {
    try {
        throw;
    } catch (const Error& error) {
        report(reporter, error.what());
        return error.result;
    } catch (const std::bad_alloc&) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    } catch (const std::exception& error) {
        report(reporter, error.what());
        return VK_ERROR_UNKNOWN;
    }
}

} // namespace scoria
