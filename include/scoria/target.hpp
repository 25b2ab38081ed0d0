// The machine that code is made for. Generators ask it what it can do, never what it is called, and all of it is part
// of the name of cached code. No result depends on it.
#pragma once

#include <cstdint>
#include <string_view>

namespace scoria {

enum class Architecture : uint8_t { X86_64, Arm64 };

/// The one that this build runs on, and the only one that it makes code for.
#if defined(__x86_64__)
inline constexpr Architecture kArchitecture = Architecture::X86_64;
#elif defined(__aarch64__)
inline constexpr Architecture kArchitecture = Architecture::Arm64;
#else
#error "Scoria runs on x86-64 and ARM64"
#endif

struct Target {
    Architecture architecture = kArchitecture;
    uint8_t vectorLanes = 4;          ///< The 32-bit lanes in one register.
    bool hasMaskRegisters = false;    ///< With a bit for each lane. Every load and store can then be masked cheaply.
    bool hasMaskedLoads = false;      ///< Of words, whether they are consecutive or gathered.
    bool hasPermute = false;          ///< Of the words of a register, by indices in another.
    bool hasFusedMultiplyAdd = false; ///< And with it rounding to whole numbers, and conversion of 16-bit floats.

    bool operator==(const Target&) const = default;
};

/// It asks for nothing but vectors of four words. On x86-64 that is the psABI's first level.
inline constexpr Target kPortableTarget = {};
// The psABI's levels x86-64-v3 and x86-64-v4.
inline constexpr Target kAvx2Target = {.architecture = Architecture::X86_64,
                                       .vectorLanes = 8,
                                       .hasMaskedLoads = true,
                                       .hasPermute = true,
                                       .hasFusedMultiplyAdd = true};
inline constexpr Target kAvx512Target = {.architecture = Architecture::X86_64,
                                         .vectorLanes = 16,
                                         .hasMaskRegisters = true,
                                         .hasMaskedLoads = true,
                                         .hasPermute = true,
                                         .hasFusedMultiplyAdd = true};
/// ARMv8.0, which every ARM64 CPU runs.
inline constexpr Target kNeonTarget = {
    .architecture = Architecture::Arm64, .hasPermute = true, .hasFusedMultiplyAdd = true};

struct NamedTarget {
    std::string_view name; ///< As SCORIA_ISA has it.
    Target target;
};

/// A CPU that runs one runs all those after it.
#if defined(__aarch64__)
inline constexpr NamedTarget kTargets[] = {{"neon", kNeonTarget}, {"portable", kPortableTarget}};
#else
inline constexpr NamedTarget kTargets[] = {
    {"avx512", kAvx512Target}, {"avx2", kAvx2Target}, {"portable", kPortableTarget}};
#endif

constexpr std::string_view nameOf(const Target& target) {
    for (const NamedTarget& row : kTargets) {
        if (row.target == target) {
            return row.name;
        }
    }
    return {};
}

/// Chooses among C++ functions that are built once for each width of vector.
template <typename T>
constexpr T forVectorWidth(const Target& target, T fourLanes, T eightLanes, T sixteenLanes) {
    return target.vectorLanes == 16 ? sixteenLanes : target.vectorLanes == 8 ? eightLanes : fourLanes;
}

} // namespace scoria
