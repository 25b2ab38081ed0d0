// Random GLSL with divergent branches, loops, indexed arrays, sampling and most of the built-in arithmetic.
#pragma once

#include <cstdint>
#include <string>

namespace scoria::test {

/// Defines `vec4 shade(vec4 given)`, which samples a sampler2D at binding 0. It always ends, and it neither gives a NaN
/// nor looks at the bits of one. A seed gives the same text everywhere.
std::string randomShadeFunction(uint32_t seed);

} // namespace scoria::test
