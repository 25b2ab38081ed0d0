// What a strict run puts where Vulkan leaves a value undefined. As a float it is a NaN, whose bits outlast arithmetic,
// and as a colour of 8-bit components it is magenta. Three of its bits say where it came from.
#pragma once

#include <cstdint>
#include <string_view>

namespace scoria {

enum class Poison : uint8_t {
    None,
    FreshMemory,
    DontCareLoad,
    DontCareStore,
    UndefinedLayout,
    SharedMemory,
    ShaderOutput
};

inline constexpr uint32_t kPoisonCauseShift = 8;
inline constexpr uint32_t kPoisonCauseMask = 7 << kPoisonCauseShift;

constexpr uint32_t poisonWord(Poison cause, uint32_t seed) {
    return 0x7FFD18C0 | static_cast<uint32_t>(cause) << kPoisonCauseShift | seed * 37 % 64;
}

constexpr Poison poisonIn(uint32_t word, uint32_t seed) {
    const auto cause = static_cast<Poison>((word & kPoisonCauseMask) >> kPoisonCauseShift);
    return word == poisonWord(cause, seed) && cause <= Poison::ShaderOutput ? cause : Poison::None;
}

constexpr std::string_view originOf(Poison cause) {
    constexpr std::string_view kOrigins[] = {
        "",
        "device memory that nothing has written",
        "an attachment whose load operation is DONT_CARE, or that starts in the layout UNDEFINED",
        "an attachment whose store operation is DONT_CARE",
        "an image that was moved from the layout UNDEFINED",
        "shared memory that nothing has written",
        "a shader output that was not written"};
    return kOrigins[static_cast<size_t>(cause)];
}

} // namespace scoria
