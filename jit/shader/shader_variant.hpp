// A shader with the descriptor state that a routine is specialised on, as a field of that routine's key.
#pragma once

#include "jit/shader/shader.hpp"

namespace scoria::jit {

class ShaderVariant {
public:
    /// For a stage that has no shader.
    ShaderVariant() = default;
    /// Both must outlive it. The keys are those of Shader::appendDescriptorKeys(), or none for the general path.
    ShaderVariant(const Shader& shader, std::span<const uint64_t> descriptorKeys)
        : shader_(&shader), descriptorKeys_(descriptorKeys),
          hash_(descriptorKeys.empty() ? shader.hash() : shader.hash().withBytes(std::as_bytes(descriptorKeys))) {}

    explicit operator bool() const { return shader_ != nullptr; }
    [[nodiscard]] const Shader& shader() const { return *shader_; }
    [[nodiscard]] const ShaderInfo& info() const { return shader_->info(); }
    [[nodiscard]] std::span<const uint64_t> descriptorKeys() const { return descriptorKeys_; }
    [[nodiscard]] const Hash& hash() const { return hash_; }

private:
    const Shader* shader_ = nullptr;
    std::span<const uint64_t> descriptorKeys_;
    Hash hash_;
};

} // namespace scoria::jit
