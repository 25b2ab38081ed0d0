// The variant of a shader that a planner last used. It asks again only when the shader or its descriptor sets change.
#pragma once

#include "src/engine/team.hpp"

namespace scoria {

class SpecializedShader {
public:
    /// `shader` may be null. Says whether the variant has changed.
    bool update(Team& team, const jit::Shader* shader, const DescriptorSets* sets) {
        if (shader == shader_ && (sets == sets_ || shader == nullptr)) {
            return false;
        }
        shader_ = shader;
        sets_ = sets;
        const Hash before = variant_.hash();
        variant_ = shader != nullptr ? team.member().routines.variantOf(*shader, *sets, descriptorKeys_)
                                     : jit::ShaderVariant();
        return variant_.hash() != before;
    }

    [[nodiscard]] const jit::Shader* shader() const { return shader_; }
    [[nodiscard]] const jit::ShaderVariant& variant() const { return variant_; }

private:
    const jit::Shader* shader_ = nullptr;
    const DescriptorSets* sets_ = nullptr;
    std::vector<uint64_t> descriptorKeys_;
    jit::ShaderVariant variant_;
};

} // namespace scoria
