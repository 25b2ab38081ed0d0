#include "jit/quick/common/asmjit_faults.hpp"

#include "base/settings/log.hpp"

#include <cstdlib>
#include <stdexcept>

void scoria::jit::quick::ThrowingErrorHandler::handleError(asmjit::Error error, const char* message,
                                                           asmjit::BaseEmitter* /*origin*/) {
    if (error == asmjit::kErrorOutOfMemory) {
        throw std::bad_alloc();
    }
    throw std::logic_error(message);
}

// Debian builds AsmJit for programs, and its own version of these two names `stderr` in a way that no shared library
// may. With them defined here, the linker leaves that out.

const char* asmjit::DebugUtils::errorAsString(Error /*error*/) noexcept {
    return "AsmJit cannot encode an instruction";
}

void asmjit::DebugUtils::assertionFailed(const char* file, int line, const char* condition) noexcept {
    scoria::logLine(std::string(file) + ":" + std::to_string(line) + ": " + condition + " does not hold");
    std::abort();
}
