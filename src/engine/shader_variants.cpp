#include "src/engine/shader_variants.hpp"

#include <algorithm>

namespace scoria {
namespace {

constexpr size_t kMaxVariantsOfShader = 32;
constexpr size_t kMaxShadersInShard = 16384 / kShardCount;

} // namespace

bool ShaderVariants::admit(const Hash& shader, const Hash& variant) {
    return variants_.with(shader, [&](HashMap<std::vector<Hash>>& shard) {
        // Both paths give the same bits, so forgetting costs only compile time, and it keeps memory flat.
        if (shard.size() > kMaxShadersInShard) {
            shard.clear();
        }
        std::vector<Hash>& known = shard[shader];
        const bool isKnown = std::ranges::find(known, variant) != known.end();
        const bool hasRoom = known.size() < kMaxVariantsOfShader;
        if (!isKnown && hasRoom) {
            known.push_back(variant);
        }
        return isKnown || hasRoom;
    });
}

} // namespace scoria
