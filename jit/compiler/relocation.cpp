#include "jit/compiler/relocation.hpp"

#include "scoria/target.hpp"

#include <elf.h>

#include <stdexcept>
#include <string>

namespace scoria::compiler {
namespace {

/// Puts the low `bitCount` bits of `value` in a field of an instruction.
uint32_t withField(uint32_t word, uint32_t firstBit, uint32_t bitCount, size_t value) {
    const uint32_t mask = ((1U << bitCount) - 1) << firstBit;
    return (word & ~mask) | (static_cast<uint32_t>(value) << firstBit & mask);
}

} // namespace

uint64_t jumpThrough(size_t slot, size_t place) {
    if constexpr (kArchitecture == Architecture::Arm64) {
        constexpr uint32_t kLoadX16 = 0x58000010;
        constexpr uint64_t kJumpToX16 = 0xd61f0200;
        return kJumpToX16 << 32 | withField(kLoadX16, 5, 19, (slot - place) / 4);
    }
    constexpr uint64_t kJumpThroughMemory = 0x25ff;
    constexpr size_t kInstructionBytes = 6;
    return uint64_t{static_cast<uint32_t>(slot - place - kInstructionBytes)} << 16 | kJumpThroughMemory;
}

uint32_t relocated(uint32_t word, uint32_t type, size_t place, size_t target) {
    // ADRP counts in 4 KiB, whatever the size of the system's pages.
    constexpr size_t kPageBytes = 4096;
    const size_t pages = target / kPageBytes - place / kPageBytes;
    const auto withinPage = [&](size_t unitBytes) { return withField(word, 10, 12, target % kPageBytes / unitBytes); };
    // The two architectures' numbers do not overlap.
    switch (type) {
    case R_X86_64_PC32:
    case R_X86_64_PLT32:
    case R_AARCH64_PREL32: return static_cast<uint32_t>(target - place);
    case R_AARCH64_CALL26:
    case R_AARCH64_JUMP26: return withField(word, 0, 26, (target - place) / 4);
    case R_AARCH64_ADR_PREL_PG_HI21: return withField(withField(word, 29, 2, pages), 5, 19, pages / 4);
    case R_AARCH64_ADD_ABS_LO12_NC:
    case R_AARCH64_LDST8_ABS_LO12_NC: return withinPage(1);
    case R_AARCH64_LDST16_ABS_LO12_NC: return withinPage(2);
    case R_AARCH64_LDST32_ABS_LO12_NC: return withinPage(4);
    case R_AARCH64_LDST64_ABS_LO12_NC: return withinPage(8);
    case R_AARCH64_LDST128_ABS_LO12_NC: return withinPage(16);
    default: throw std::runtime_error("the code has a relocation of type " + std::to_string(type));
    }
}

} // namespace scoria::compiler
