// Compiled routines that an application keeps between runs: the contents of a pipeline cache.
// Safe to use from any thread.
#pragma once

#include "scoria/hash.hpp"

#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

namespace scoria::jit {

class CodeStore {
public:
    /// Adds the entries that serialize() wrote. Damaged data, and entries of another build, are passed over.
    void deserialize(std::span<const std::byte> data);
    /// As many whole entries as fit in `maxBytes`.
    [[nodiscard]] std::vector<std::byte> serialize(size_t maxBytes = SIZE_MAX) const;
    void merge(const CodeStore& other);

    [[nodiscard]] std::optional<std::vector<std::byte>> find(const Hash& key) const;
    void add(const Hash& key, std::span<const std::byte> code);

private:
    mutable std::mutex mutex_;
    std::unordered_map<Hash, std::vector<std::byte>, Hash::Hasher> entries_;
};

} // namespace scoria::jit
