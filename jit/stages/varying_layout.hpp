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
    std::array<uint16_t, 7> barycentricWords = {}; ///< By component, with and then without perspective.
    uint32_t pointCoordWord = 0;
    uint32_t strideBytes = 0; ///< A multiple of 16. Zero if there is no fragment shader to read records.
};

struct VaryingLayout : VaryingPlaces {
    /// `fragment` may be null.
    explicit VaryingLayout(const ShaderInfo* fragment, bool hasShadingRate = false);

    /// An input that is read at each corner. Only the clipper's records have its copies, and barycentric coordinates.
    struct PerVertexWord {
        uint32_t written;   ///< By the shader before.
        uint32_t firstCopy; ///< Of three, in the order of the primitive's vertices.
    };

    [[nodiscard]] bool needsCorners() const {
        return !perVertexWords.empty() || barycentricWords != decltype(barycentricWords){};
    }

    std::vector<PerVertexWord> perVertexWords;

    std::vector<InterfaceSlot> inputs;
    std::vector<Interpolation> words; ///< How each word varies.
};

} // namespace scoria::jit
