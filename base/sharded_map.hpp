// A map by hash that any thread may use. It is split into shards with a lock each, so that threads seldom meet.
#pragma once

#include "base/hash.hpp"

#include <array>
#include <mutex>
#include <unordered_map>

namespace scoria {

template <typename Value>
using HashMap = std::unordered_map<Hash, Value, Hash::Hasher>;

inline constexpr size_t kShardCount = 16;

/// `Shard` holds the maps for a share of all keys.
template <typename Shard>
class Sharded {
public:
    /// Gives what `use` does, which has the key's shard to itself.
    template <typename Use>
    decltype(auto) with(const Hash& key, const Use& use) {
        Locked& locked = shards_[key.high % kShardCount];
        const std::scoped_lock lock(locked.mutex);
        return use(locked.shard);
    }

private:
    struct Locked {
        std::mutex mutex;
        Shard shard;
    };

    std::array<Locked, kShardCount> shards_;
};

} // namespace scoria
