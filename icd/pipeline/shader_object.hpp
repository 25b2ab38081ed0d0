// VkShaderEXT. Stages are joined when a draw first needs them, so linking changes nothing. A shader's binary is its
// source with a checksum, and is checked like any other SPIR-V when it comes back.
#pragma once

#include "icd/pipeline/pipeline.hpp"

namespace scoria {

class ShaderObject : public Object<ShaderObject, VkShaderEXT> {
public:
    ShaderObject(const Device& device, const VkShaderCreateInfoEXT& info);

    [[nodiscard]] const Program& program() const { return program_; }
    [[nodiscard]] std::span<const std::byte> binary() const { return binary_; }

private:
    std::vector<std::byte> binary_;
    Program program_;
};

} // namespace scoria
