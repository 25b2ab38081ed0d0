// Keeps the application's floating-point mode out of the driver, and the driver's status flags out of the application.
#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace scoria {

/// While it lives, this thread rounds to nearest, keeps denormals and masks every exception.
class DefaultFloatMode {
public:
    DefaultFloatMode(const DefaultFloatMode&) = delete;
    DefaultFloatMode& operator=(const DefaultFloatMode&) = delete;

#if defined(__aarch64__)
    /// A control register of zero also passes the payloads of NaNs on, and selects IEEE's halves.
    DefaultFloatMode() {
        asm volatile("mrs %0, fpcr\n mrs %1, fpsr" : "=r"(control_), "=r"(status_) : : "memory");
        changeControl(0);
    }

    ~DefaultFloatMode() {
        changeControl(control_);
        asm volatile("msr fpsr, %0" : : "r"(status_) : "memory");
    }

private:
    /// Writing it stalls some CPUs, and most applications leave it at zero.
    void changeControl(uint64_t control) const {
        if (control_ != 0) {
            asm volatile("msr fpcr, %0" : : "r"(control) : "memory");
        }
    }

    uint64_t control_ = 0;
    uint64_t status_ = 0;
#else
    DefaultFloatMode() { _mm_setcsr(_MM_MASK_MASK); }
    ~DefaultFloatMode() { _mm_setcsr(saved_); }

private:
    uint32_t saved_ = _mm_getcsr();
#endif
};

} // namespace scoria
