// The words of a vertex record: 1/w, then each value that the fragment shader reads. Nothing else is stored, so
// outputs that nobody reads are never computed.
#pragma once

#include "jit/shader/varyings.hpp"

namespace scoria::jit {

/// Where each value lies, which is all that the stage that writes records needs to know.
struct VaryingPlaces {
    static constexpr uint32_t kInverseWWord = 0;
    static constexpr uint32_t kFirstInputWord = 1;

    /// Zero where the fragment shader has no such input.
    [[nodiscard]] uint32_t wordOf(const InterfaceSlot& slot) const;
    [[nodiscard]] uint32_t wordOf(BuiltIn builtIn, uint32_t component) const;

    std::array<uint16_t, kFirstPatchVarying> wordsByVarying = {};
    uint32_t pointCoordWord = 0;
    uint32_t strideBytes = 0; ///< A multiple of 16. Zero if there is no fragment shader to read records.
};

struct VaryingLayout : VaryingPlaces {
    /// `fragment` may be null.
    explicit VaryingLayout(const ShaderInfo* fragment);

    std::vector<InterfaceSlot> inputs;
    std::vector<Interpolation> words; ///< How each word varies.
};

} // namespace scoria::jit
