#include "src/engine/shader_cache.hpp"

namespace scoria {
namespace {

/// A larger one goes as soon as nothing uses it.
constexpr size_t kMaxKeptWords = 1 << 16;

Hash keyOf(const jit::ShaderSource& source) {
    Hash hash = jit::hashWithoutLayout(source);
    for (size_t set = 0; set < kMaxDescriptorSets && source.layout != nullptr; ++set) {
        hash = hash.with(set).withBytes(std::as_bytes(std::span(source.layout->sets[set])));
    }
    return source.layout != nullptr ? hash.withBytes(std::as_bytes(std::span(source.layout->mappings))) : hash;
}

} // namespace

std::shared_ptr<const jit::Shader> ShaderCache::get(const jit::ShaderSource& source) {
    const Hash key = keyOf(source);
    std::shared_ptr<const jit::Shader> shader = shards_.with(key, [&](Shard& shard) {
        const auto found = shard.known.find(key);
        return found != shard.known.end() ? found->second.lock() : nullptr;
    });
    if (shader) {
        return shader;
    }
    shader = jit::Shader::create(source);
    shards_.with(key, [&](Shard& shard) {
        if (shard.known.size() >= shard.sizeAtSweep) {
            std::erase_if(shard.known, [](const auto& pair) { return pair.second.expired(); });
            shard.sizeAtSweep = 2 * shard.known.size() + Shard::kKeptCount;
        }
        shard.known[key] = shader;
        if (source.words.size() <= kMaxKeptWords) {
            shard.kept[shard.addedCount++ % Shard::kKeptCount] = shader;
        }
    });
    return shader;
}

} // namespace scoria
