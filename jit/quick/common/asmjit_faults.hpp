// What becomes of the faults that AsmJit reports.
#pragma once

#include <asmjit/core.h>

namespace scoria::jit::quick {

/// Throws std::bad_alloc or std::logic_error.
struct ThrowingErrorHandler final : asmjit::ErrorHandler {
    void handleError(asmjit::Error error, const char* message, asmjit::BaseEmitter* origin) override;
};

} // namespace scoria::jit::quick
