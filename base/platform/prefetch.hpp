// Asks for a cache line before it is needed.
#pragma once

namespace scoria {

/// Takes the line from other cores too, which a prefetch for reading does not. The address need not be valid.
inline void prefetchToWrite(const void* address) {
#if defined(__x86_64__)
    // Compilers keep this instruction from baseline x86-64, where a CPU that lacks it does nothing for it.
    asm("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
#endif
}

} // namespace scoria
