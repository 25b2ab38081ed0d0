// What vouches for a cached routine: 128 bits over its key, its code and the build that made it. Where only this user
// can write, a checksum against damage will do. Data that may come from anywhere gets a MAC under the user's secret.
#pragma once

#include "base/hash.hpp"

#include <array>
#include <optional>

namespace scoria::jit {

using Secret = std::array<unsigned char, 32>;

/// Nothing if the kernel gives no random bytes.
std::optional<Secret> randomSecret();

class CodeSeal {
public:
    explicit CodeSeal(const Secret& secret) : secret_(secret) {}
    /// Anyone can forge this one.
    static CodeSeal checksum() { return {}; }

    [[nodiscard]] Hash of(const Hash& key, std::span<const std::byte> code) const;
    /// Takes the same time wherever the tag is wrong.
    [[nodiscard]] bool matches(const Hash& tag, const Hash& key, std::span<const std::byte> code) const;

private:
    CodeSeal() = default;

    std::optional<Secret> secret_;
};

} // namespace scoria::jit
