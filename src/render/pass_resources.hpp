// What the draws of one pass point to: routines, varying layouts and small blocks of state. All of it stays in place
// until the pass ends, but for the arena, which is emptied whenever the pending draws have run.
#pragma once

#include "jit/stages/varying_layout.hpp"
#include "scoria/geometry_abi.hpp"
#include "src/commands/arena.hpp"
#include "src/engine.hpp"
#include "src/state/graphics_state.hpp"

#include <unordered_map>

namespace scoria {

enum class RoutineKind : uint32_t {
    IndexFetch,
    Vertex,
    TriangleCull,
    TriangleSetup,
    Fragment,
    TileResolve,
    VertexToRecords,
    Control,
    Evaluation,
    Geometry,
    Task,
    Mesh,
    Projection
};

inline Hash keyOf(RoutineKind kind) {
    return {.low = static_cast<uint64_t>(kind), .high = 0x72656E646572};
}

/// A shader with the descriptor state that its routines are specialised on.
struct SpecializedShader {
    const jit::Shader* shader = nullptr;
    const DescriptorSets* descriptorSets = nullptr;
    std::vector<uint64_t> descriptorKeys;
    Hash hash; ///< Of the shader and the keys.

    /// Says whether the hash has changed.
    bool update(Engine& engine, const jit::Shader* to, const DescriptorSets* sets);
};

class PassResources {
public:
    explicit PassResources(Engine& from) : engine(from) {}

    /// `shaders` is null for a routine that belongs to no pipeline.
    jit::Routine* routine(const Hash& key, FunctionRef<ir::Function()> build, const GraphicsShaders* shaders = nullptr);
    const jit::VaryingLayout& layoutFor(const jit::Shader* fragment);
    [[nodiscard]] ShaderUniforms shaderUniforms(const ShaderBindings& bindings) const;
    void clear();

    Engine& engine;

private:
    ChunkPool chunks_;
    std::unordered_map<Hash, std::shared_ptr<jit::Routine>, Hash::Hasher> routines_;
    std::unordered_map<const jit::Shader*, jit::VaryingLayout> layouts_;

public:
    Arena arena{chunks_};
};

} // namespace scoria
