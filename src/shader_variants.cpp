#include "src/shader_variants.hpp"

#include "jit/spirv/shader.hpp"

#include <algorithm>

namespace scoria {
namespace {

constexpr size_t kMaxVariantsOfShader = 32;
constexpr size_t kMaxShaders = 16384;

} // namespace

void ShaderVariants::descriptorKeys(const jit::Shader& shader, const DescriptorSets& sets,
                                    std::vector<uint64_t>& keys) {
    keys.clear();
    if (specializes_) {
        shader.appendDescriptorKeys(sets, keys);
    }
    if (keys.empty()) {
        return;
    }
    const Hash variant = Hash().withBytes(std::as_bytes(std::span(keys)));
    const std::lock_guard lock(mutex_);
    // Both paths give the same bits, so forgetting costs only compile time, and it keeps memory flat.
    if (variants_.size() > kMaxShaders) {
        variants_.clear();
    }
    std::vector<Hash>& known = variants_[shader.hash()];
    if (std::find(known.begin(), known.end(), variant) != known.end()) {
        return;
    }
    if (known.size() < kMaxVariantsOfShader) {
        known.push_back(variant);
    } else {
        keys.clear();
    }
}

} // namespace scoria
