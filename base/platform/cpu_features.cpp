#include "base/platform/cpu_features.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace scoria {

#if defined(__aarch64__)

CpuFeatures CpuFeatures::ofThisCpu() {
    return {};
}

std::span<const NamedTarget> targetsOf(const CpuFeatures& /*cpu*/) {
    return kTargets;
}

#else

namespace {

constexpr uint64_t kSavesXmmAndYmm = 0x06;
constexpr uint64_t kSavesMasksAndZmm = 0xe0;

constexpr CpuFeatures kLevel3 = {.leaf1Ecx = bit_SSE3 | bit_SSSE3 | bit_FMA | bit_CMPXCHG16B | bit_SSE4_1 | bit_SSE4_2 |
                                             bit_MOVBE | bit_POPCNT | bit_OSXSAVE | bit_AVX | bit_F16C,
                                 .leaf7Ebx = bit_BMI | bit_AVX2 | bit_BMI2,
                                 .extendedLeaf1Ecx = bit_LAHF_LM | bit_LZCNT,
                                 .xcr0 = kSavesXmmAndYmm};
constexpr CpuFeatures kAddedByLevel4 = {
    .leaf7Ebx = static_cast<uint32_t>(bit_AVX512F | bit_AVX512DQ | bit_AVX512CD | bit_AVX512BW | bit_AVX512VL),
    .xcr0 = kSavesMasksAndZmm};

bool hasAll(const CpuFeatures& cpu, const CpuFeatures& needed) {
    return ((needed.leaf1Ecx & ~cpu.leaf1Ecx) | (needed.leaf7Ebx & ~cpu.leaf7Ebx) |
            (needed.extendedLeaf1Ecx & ~cpu.extendedLeaf1Ecx) | (needed.xcr0 & ~cpu.xcr0)) == 0;
}

struct Leaf {
    explicit Leaf(unsigned number) { __get_cpuid_count(number, 0, &eax, &ebx, &ecx, &edx); }

    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
};

} // namespace

CpuFeatures CpuFeatures::ofThisCpu() {
    CpuFeatures cpu = {.leaf1Ecx = Leaf(1).ecx, .leaf7Ebx = Leaf(7).ebx, .extendedLeaf1Ecx = Leaf(0x80000001).ecx};
    // XGETBV faults unless the kernel has enabled it.
    if ((cpu.leaf1Ecx & bit_OSXSAVE) != 0) {
        uint32_t low = 0;
        uint32_t high = 0;
        asm volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
        cpu.xcr0 = uint64_t{high} << 32 | low;
    }
    return cpu;
}

std::span<const NamedTarget> targetsOf(const CpuFeatures& cpu) {
    const size_t count = !hasAll(cpu, kLevel3) ? 1 : !hasAll(cpu, kAddedByLevel4) ? 2 : 3;
    return std::span(kTargets).last(count);
}

#endif

} // namespace scoria
