// Bounds how many routines one shader can cause. A shader is specialised on the formats and sampler state that it
// meets, until it has met too many combinations; new ones then share the general path. Safe to use from any thread.
#pragma once

#include "scoria/descriptors.hpp"
#include "scoria/hash.hpp"
#include "scoria/settings.hpp"

#include <mutex>
#include <unordered_map>

namespace scoria {

namespace jit {
class Shader;
} // namespace jit

class ShaderVariants {
public:
    explicit ShaderVariants(const Settings& settings) : specializes_(!settings.debug.plain) {}

    /// Replaces `keys` with the descriptor keys to specialise the shader on, or empties it for the general path.
    void descriptorKeys(const jit::Shader& shader, const DescriptorSets& sets, std::vector<uint64_t>& keys);

private:
    bool specializes_;
    std::mutex mutex_;
    std::unordered_map<Hash, std::vector<Hash>, Hash::Hasher> variants_; ///< Of each shader.
};

} // namespace scoria
