// One compiled routine as the disk cache and pipeline caches hold it: its key, size and seal, then its code.
// The seal covers the build, so a record of another build reads as a damaged one.
#pragma once

#include "jit/runtime/code_seal.hpp"

#include <optional>
#include <vector>

namespace scoria::jit {

struct CodeRecord {
    Hash key;
    std::span<const std::byte> code;

    [[nodiscard]] size_t sizeBytes() const;
    void appendTo(std::vector<std::byte>& data, const CodeSeal& seal) const;

    /// Takes the first record off `data`, which may hold anything. Gives nothing for one that lacks this seal, and
    /// leaves `data` empty if there is no telling where the next begins.
    static std::optional<CodeRecord> take(std::span<const std::byte>& data, const CodeSeal& seal);
};

} // namespace scoria::jit
