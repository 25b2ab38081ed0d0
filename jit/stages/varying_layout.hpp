// The words of a vertex record: 1/w, then each value that the fragment shader reads. Nothing else is stored, so
// outputs that nobody reads are never computed.
#pragma once

#include "jit/spirv/shader.hpp"

namespace scoria::jit {

struct VaryingLayout {
    static constexpr uint32_t kInverseWWord = 0;
    static constexpr uint32_t kFirstInputWord = 1;

    /// `fragment` may be null.
    explicit VaryingLayout(const ShaderInfo* fragment);

    /// Zero where the fragment shader has no such input.
    [[nodiscard]] uint32_t wordOf(const InterfaceSlot& slot) const;
    [[nodiscard]] uint32_t wordOf(BuiltIn builtIn, uint32_t component) const;

    std::vector<InterfaceSlot> inputs;
    std::vector<Interpolation> words; ///< How each word varies.
    uint32_t strideBytes = 0;         ///< A multiple of 16. Zero if there is no fragment shader to read records.
    Hash hash;                        ///< Of where each value lies.

private:
    struct BuiltInWords {
        BuiltIn builtIn;
        uint32_t first;
        uint32_t count;
    };

    std::vector<BuiltInWords> builtIns_;
};

} // namespace scoria::jit
