// Blending in 16-bit fixed point, two components to a word. Arithmetic revision 2 has it for four normalised bytes.
#pragma once

#include "jit/ir/value.hpp"
#include "jit/stages/fragment/fragment_key.hpp"

namespace scoria::jit {

/// Whether the format and the equations are ones that blendInFixedPoint() takes.
bool suitsFixedPoint(const ColorKey& key);

/// The colours are F32, from 0 to 1. `destination` and the result are the texel's bits.
ir::Value blendInFixedPoint(const ColorKey& key, const ir::Vector4& source, const ir::Vector4& secondSource,
                            const ir::Vector4& constant, ir::Value destination);

} // namespace scoria::jit
