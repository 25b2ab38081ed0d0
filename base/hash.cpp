#include "base/hash.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace scoria {

Hash Hash::withBytes(std::span<const std::byte> bytes) const {
    const XXH128_hash_t added = XXH3_128bits(bytes.data(), bytes.size());
    const uint64_t both[] = {low, high, added.low64, added.high64};
    const XXH128_hash_t result = XXH3_128bits(both, sizeof(both));
    return {result.low64, result.high64};
}

} // namespace scoria
