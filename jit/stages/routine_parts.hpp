// Small pieces of IR that several stage builders use.
#pragma once

#include "jit/ir/builder.hpp"
#include "jit/spirv/shader.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

/// The resources of a routine whose first argument starts with a ShaderUniforms.
inline ShaderResources shaderResources(ir::Builder& b, std::span<const uint64_t> descriptorKeys) {
    const auto pointer = [&](size_t member) { return b.field(ir::Type::I64, b.argument(0), member); };
    return {pointer(offsetof(ShaderUniforms, descriptorSets)), pointer(offsetof(ShaderUniforms, pushConstants)),
            pointer(offsetof(ShaderUniforms, imageRoutines)), descriptorKeys};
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
