// The binary form of a shader object: a checksum and then four arrays, each after its size in bytes. They are the
// SPIR-V, the entry point's name, the specialisation entries and their data. A shader with heap mappings has two more.
#pragma once

#include "base/hash.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/vulkan.hpp"

#include <optional>
#include <vector>

namespace scoria {

struct ShaderBinary {
    std::vector<uint32_t> words;
    std::vector<char> entryPoint;
    std::vector<VkSpecializationMapEntry> entries;
    std::vector<std::byte> data;
    std::vector<HeapMapping> mappings = {}; ///< An embedded sampler's offset is in `samplers`.
    std::vector<std::byte> samplers = {};

    /// `origin` starts the checksum, so that a binary of another version or stage reads as a damaged one.
    [[nodiscard]] std::vector<std::byte> write(const Hash& origin) const;
    /// `bytes` may hold anything. Gives nothing for a damaged binary.
    static std::optional<ShaderBinary> read(std::span<const std::byte> bytes, const Hash& origin);

    [[nodiscard]] VkSpecializationInfo specialization() const {
        return {static_cast<uint32_t>(entries.size()), entries.data(), data.size(), data.data()};
    }
};

} // namespace scoria
