// Where the samples of a pixel lie. Every pixel has the same pattern, on a grid of sixteenths.
#pragma once

#include "scoria/limits.hpp"

namespace scoria {

/// Subpixels from a pixel's corner.
struct SampleOffset {
    int32_t x;
    int32_t y;
};

inline constexpr SampleOffset kPixelCenter = {1 << (kSubpixelBits - 1), 1 << (kSubpixelBits - 1)};

struct SamplePattern {
    static constexpr uint32_t kBits = 4;
    static constexpr uint32_t kSteps = 1 << kBits;
    static constexpr uint32_t kSubpixelsPerStep = 1 << (kSubpixelBits - kBits);

    // A hexadecimal digit for each sample, the first lowest.
    uint32_t xDigits = 0;
    uint32_t yDigits = 0;

    [[nodiscard]] constexpr SampleOffset offset(uint32_t sample) const {
        return {static_cast<int32_t>((xDigits >> sample * kBits) % kSteps * kSubpixelsPerStep),
                static_cast<int32_t>((yDigits >> sample * kBits) % kSteps * kSubpixelsPerStep)};
    }
};

/// The spec's "Standard Sample Locations".
constexpr SamplePattern standardPattern(uint32_t samples) {
    switch (samples) {
    case 2: return {0x4C, 0x4C};
    case 4: return {0xA2E6, 0xEA62};
    case 8: return {0xFB135D79, 0x1F7D39B5};
    default: return {0x8, 0x8};
    }
}

} // namespace scoria
