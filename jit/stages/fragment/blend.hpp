// Writes a shader's colour to one attachment of the tile: blending, the logical operation and the write mask.
#pragma once

#include "jit/stages/fragment/fragment_batch.hpp"

namespace scoria::jit {

/// Components that the shader did not write are unset.
struct ColorOutput {
    ir::Vector4 source;
    ir::Vector4 secondSource;
};

/// Writes the samples in `coverage`. `onlySample` is set if it can hold no other.
void emitColorWrite(const FragmentBatch& batch, uint32_t attachment, const ColorOutput& output, ir::Value coverage,
                    ir::Value onlySample);

} // namespace scoria::jit
