// Compiled routines that an application keeps between runs: the contents of a pipeline cache.
// Safe to use from any thread.
#pragma once

#include "jit/runtime/code_seal.hpp"

#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

namespace scoria::jit {

class CodeStore {
public:
    /// Adds the entries that serialize() wrote with this seal, in this build. All else is passed over.
    void deserialize(std::span<const std::byte> data, const CodeSeal& seal);
    /// As many whole entries as fit in `maxBytes`.
    [[nodiscard]] std::vector<std::byte> serialize(const CodeSeal& seal, size_t maxBytes = SIZE_MAX) const;
    void merge(const CodeStore& other);

    [[nodiscard]] bool isEmpty() const;
    [[nodiscard]] std::optional<std::vector<std::byte>> find(const Hash& key) const;
    void add(const Hash& key, std::span<const std::byte> code);

private:
    mutable std::mutex mutex_;
    std::unordered_map<Hash, std::vector<std::byte>, Hash::Hasher> entries_;
};

} // namespace scoria::jit
