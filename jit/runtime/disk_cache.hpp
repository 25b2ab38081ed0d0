// Compiled routines on disk, one file each. Many processes may share the folder. Whatever goes wrong with it costs only
// speed. As it holds machine code, a folder that another user owns or can write is not used.
// The folder also keeps the secret that seals this user's pipeline-cache data.
#pragma once

#include "jit/runtime/code_seal.hpp"

#include <optional>
#include <string>
#include <vector>

namespace scoria::jit {

class DiskCache {
public:
    static constexpr uint64_t kDefaultCapBytes = 256 << 20;

    /// An empty `folder` turns it off. The folder is made when the first entry is added.
    explicit DiskCache(std::string folder, uint64_t capBytes = kDefaultCapBytes);

    [[nodiscard]] std::optional<std::vector<std::byte>> find(const Hash& key) const;
    /// Now and then it also removes the entries used longest ago, to stay near the cap.
    void add(const Hash& key, std::span<const std::byte> code) const;

    enum class IfMissing : uint8_t { GiveNothing, Create };
    /// A secret that is damaged, or that others could read, counts as missing. Gives nothing if none can be kept.
    [[nodiscard]] std::optional<Secret> secret(IfMissing ifMissing) const;

private:
    std::string folder_;
    uint64_t capBytes_;
};

} // namespace scoria::jit
