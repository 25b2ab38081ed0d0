// Lets pipelines and shader objects with the same source share one shader, which is then parsed and checked once. It
// knows those that are in use, and keeps the last few, for programs that make and destroy the same ones in turn. Safe
// to use from any thread.
#pragma once

#include "base/sharded_map.hpp"
#include "jit/shader/shader.hpp"

namespace scoria {

class ShaderCache {
public:
    /// Throws as Shader::create() does.
    std::shared_ptr<const jit::Shader> get(const jit::ShaderSource& source);

private:
    struct Shard {
        static constexpr size_t kKeptCount = 2;

        HashMap<std::weak_ptr<const jit::Shader>> known;
        size_t sizeAtSweep = 0;
        std::array<std::shared_ptr<const jit::Shader>, kKeptCount> kept;
        size_t addedCount = 0;
    };

    Sharded<Shard> shards_;
};

} // namespace scoria
