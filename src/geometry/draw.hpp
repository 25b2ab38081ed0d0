// A draw as the geometry front end needs it, with its routines found and its state worked out.
#pragma once

#include "jit/stages/geometry/index_fetch.hpp"
#include "jit/stages/geometry/triangle_setup.hpp"
#include "jit/stages/geometry/vertex_stage.hpp"
#include "jit/stages/varying_layout.hpp"
#include "scoria/geometry_abi.hpp"
#include "src/state/counters.hpp"
#include "src/state/graphics_state.hpp"

namespace scoria {

struct StagePlan;

struct ViewportSetup {
    ViewportTransform transform;
    /// Inside the render area and the viewport too, which stands in for clipping to the sides of the clip volume.
    PixelBounds scissor;
};

/// What takes primitives from the last shader before rasterization to the bins. Many draws share one.
struct PrimitiveState {
    const RasterizationState* rasterization = nullptr;
    const jit::ShaderInfo* shader = nullptr;
    const jit::VaryingLayout* layout = nullptr;
    std::span<const ViewportSetup> viewports;
    jit::CullRoutine cull;
    jit::SetupRoutine setup;
    /// For points or lines that need no clipping. Null if they must go one by one, and `cull` is then for triangles.
    jit::SetupRoutine expand;
    SetupUniforms setupUniforms; ///< Less the scissor and the flags.
    uint32_t clipOutputsStrideBytes = 0;
    uint32_t layerCount = 1;
    bool isMultiview = false;
    bool hasFlatVaryings = false;
    bool makesParallelograms = false; ///< Of points and of lines that are not smooth, rather than pairs of triangles.
};

/// When an indexed draw may shade all the vertices from its lowest index to its highest, which is the faster way.
enum class VertexRanges : uint8_t { Never, WithoutHoles, Always };

struct Draw {
    static constexpr uint32_t kNoFragments = UINT32_MAX;

    const DrawState& state;
    DrawRange range;
    ShaderUniforms uniforms;
    jit::IndexFetchRoutine indexFetch;
    jit::VertexRoutine vertex;
    const PrimitiveState* primitives = nullptr;
    const StagePlan* stages = nullptr;     ///< Null if the vertex routine feeds the rasterizer directly.
    uint32_t fragmentState = kNoFragments; ///< Its number in the pass.
    Counters* statistics = nullptr;
    VertexRanges vertexRanges = VertexRanges::Never;
};

} // namespace scoria
