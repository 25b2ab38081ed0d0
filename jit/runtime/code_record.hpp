// One compiled routine as the disk cache and pipeline caches hold it: its key, size and checksum, then its code.
// The checksum covers the build, so a record of another build reads as a damaged one.
#pragma once

#include "scoria/hash.hpp"

#include <optional>
#include <vector>

namespace scoria::jit {

struct CodeRecord {
    Hash key;
    std::span<const std::byte> code;

    [[nodiscard]] size_t sizeBytes() const;
    void appendTo(std::vector<std::byte>& data) const;

    /// Takes the first record off `data`, which may hold anything. Gives nothing for a damaged one, and leaves `data`
    /// empty if there is no telling where the next begins.
    static std::optional<CodeRecord> take(std::span<const std::byte>& data);
};

} // namespace scoria::jit
