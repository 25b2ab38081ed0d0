// What the CPU itself can do: fused multiply-adds of its widest vectors, with nothing to load or store.
#include "measure.hpp"

#include <sched.h>
#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include <algorithm>
#include <limits>
#include <thread>

namespace scoria::bench {
namespace {

/// Independent sums: more than the latency times the number of units, and few enough for 16 registers.
constexpr uint32_t kChains = 12;
constexpr uint32_t kRounds = 20'000'000;
constexpr int kAttempts = 7;

/// Returns the number of multiply-adds that it did.
using Kernel = uint64_t (*)();

// A macro, because each kernel needs its own target attribute. The empty assembly keeps the sums apart and alive.
#define SCORIA_MULTIPLY_ADDS(Vector, registerKind, multiplyAdd)                                                        \
    Vector factor{};                                                                                                   \
    asm volatile("" : registerKind(factor));                                                                           \
    Vector sums[kChains]{};                                                                                            \
    for (uint32_t round = 0; round < kRounds; ++round) {                                                               \
        _Pragma("GCC unroll 12") for (Vector & sum : sums) {                                                           \
            sum = multiplyAdd;                                                                                         \
            asm volatile("" : registerKind(sum));                                                                      \
        }                                                                                                              \
    }                                                                                                                  \
    return uint64_t{kRounds} * kChains * (sizeof(Vector) / sizeof(float))

#if defined(__x86_64__)
__attribute__((target("avx512f"))) uint64_t withAvx512() {
    SCORIA_MULTIPLY_ADDS(__m512, "+v", _mm512_fmadd_ps(factor, factor, sum));
}

__attribute__((target("avx2,fma"))) uint64_t withAvx2() {
    SCORIA_MULTIPLY_ADDS(__m256, "+x", _mm256_fmadd_ps(factor, factor, sum));
}

Kernel bestKernel() {
    if (__builtin_cpu_supports("avx512f")) {
        return withAvx512;
    }
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? withAvx2 : nullptr;
}
#else
/// Its figure is the peak only on a core with up to 12 multiply-adds in flight.
uint64_t withNeon() {
    SCORIA_MULTIPLY_ADDS(float32x4_t, "+w", vfmaq_f32(sum, factor, factor));
}

Kernel bestKernel() {
    return withNeon;
}
#endif

int usableCpus() {
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 1;
}

} // namespace

double timeAtPeakRate(uint64_t multiplyAdds) {
    const Kernel kernel = bestKernel();
    if (kernel == nullptr) {
        return 0;
    }
    std::vector<uint64_t> done(usableCpus());
    double least = std::numeric_limits<double>::infinity();
    for (int attempt = 0; attempt < kAttempts; ++attempt) {
        least = std::min(least, millisecondsOf([&] {
                             std::vector<std::jthread> threads;
                             threads.reserve(done.size());
                             for (uint64_t& amount : done) {
                                 threads.emplace_back([&amount, kernel] { amount = kernel(); });
                             }
                         }));
    }
    return least * static_cast<double>(multiplyAdds) / static_cast<double>(done.front() * done.size());
}

} // namespace scoria::bench
