// Keeps the application's floating-point mode out of the driver, and the driver's status flags out of the application.
#pragma once

#include <xmmintrin.h>

namespace scoria {

/// While it lives, this thread rounds to nearest, keeps denormals and masks every exception.
class DefaultFloatMode {
public:
    DefaultFloatMode() { _mm_setcsr(_MM_MASK_MASK); }
    ~DefaultFloatMode() { _mm_setcsr(saved_); }
    DefaultFloatMode(const DefaultFloatMode&) = delete;
    DefaultFloatMode& operator=(const DefaultFloatMode&) = delete;

private:
    unsigned saved_ = _mm_getcsr();
};

} // namespace scoria
