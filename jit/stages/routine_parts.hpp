// Small pieces of IR that several stage builders use.
#pragma once

#include "jit/ir/pointer.hpp"
#include "jit/shader/shader_variant.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

inline ShaderResources resourcesOf(const ShaderVariant& variant, ir::Pointer<ShaderUniforms> uniforms) {
    return {uniforms[&ShaderUniforms::descriptorSets].load(), uniforms[&ShaderUniforms::pushConstants].load(),
            uniforms[&ShaderUniforms::imageRoutines].load(), uniforms[&ShaderUniforms::traverse].load(),
            variant.descriptorKeys()};
}

inline void emitShader(const ShaderVariant& variant, Stage& stage, ir::Pointer<ShaderUniforms> uniforms) {
    variant.shader().emit(uniforms.builder(), stage, resourcesOf(variant, uniforms));
}

/// Stores 32-bit values side by side. Nothing comes between the stores, so they run as one transpose.
inline void storeWords(ir::Builder& b, ir::Address address, std::span<const ir::Value> words) {
    std::vector<ir::Value> integers;
    integers.reserve(words.size());
    for (const ir::Value word : words) {
        integers.push_back(ir::asInt(word));
    }
    for (const ir::Value word : integers) {
        b.store(address, word);
        address = address.plus(4);
    }
}

} // namespace scoria::jit
