// The 128-bit hash that names shaders, routines and cached code. Equal hashes are taken for equal contents.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace scoria {

struct Hash {
    uint64_t low = 0;
    uint64_t high = 0;

    bool operator==(const Hash&) const = default;

    /// The hash of what this one stands for, followed by `bytes`.
    [[nodiscard]] Hash withBytes(std::span<const std::byte> bytes) const;

    template <typename T>
        requires std::has_unique_object_representations_v<T>
    [[nodiscard]] Hash with(const T& value) const {
        return withBytes(std::as_bytes(std::span(&value, 1)));
    }

    struct Hasher {
        size_t operator()(const Hash& hash) const { return hash.low; }
    };
};

} // namespace scoria
