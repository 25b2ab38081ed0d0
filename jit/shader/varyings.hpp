// One numbering of every 32-bit word that a stage before rasterization can pass on: the built-ins and locations of a
// vertex, those of a patch, and the words that make a primitive of a mesh.
#pragma once

#include "jit/shader/shader.hpp"

namespace scoria::jit {

struct BuiltInVarying {
    BuiltIn builtIn;
    uint32_t first;
    uint32_t count;
};

inline constexpr uint32_t kFirstLocationVarying = 9 + 2 * kMaxClipAndCullDistances;
inline constexpr uint32_t kFirstPatchVarying = kFirstLocationVarying + 4 * kMaxVaryingLocations;
inline constexpr uint32_t kFirstPatchLocationVarying = kFirstPatchVarying + 6;
inline constexpr uint32_t kFirstMeshVarying = kFirstPatchLocationVarying + 4 * kMaxVaryingLocations;
/// Stands for a word that no record holds. Every other number is below it.
inline constexpr uint32_t kNoVarying = kFirstMeshVarying + 4;

inline constexpr BuiltInVarying kBuiltInVaryings[] = {
    {BuiltIn::Position, 0, 4},
    {BuiltIn::PointSize, 4, 1},
    {BuiltIn::Layer, 5, 1},
    {BuiltIn::ViewportIndex, 6, 1},
    {BuiltIn::PrimitiveId, 7, 1},
    {BuiltIn::PrimitiveShadingRate, 8, 1},
    {BuiltIn::ClipDistance, 9, kMaxClipAndCullDistances},
    {BuiltIn::CullDistance, 9 + kMaxClipAndCullDistances, kMaxClipAndCullDistances},
    {BuiltIn::TessLevelOuter, kFirstPatchVarying, 4},
    {BuiltIn::TessLevelInner, kFirstPatchVarying + 4, 2},
    {BuiltIn::PrimitiveIndices, kFirstMeshVarying, 3},
    {BuiltIn::CullPrimitive, kFirstMeshVarying + 3, 1},
};

inline uint32_t varyingOf(const InterfaceSlot& slot) {
    return (slot.isPatch ? kFirstPatchLocationVarying : kFirstLocationVarying) + slot.location * 4U + slot.component;
}

inline uint32_t varyingOf(BuiltIn builtIn, uint32_t component) {
    for (const BuiltInVarying& row : kBuiltInVaryings) {
        if (row.builtIn == builtIn && component < row.count) {
            return row.first + component;
        }
    }
    return kNoVarying;
}

} // namespace scoria::jit
