// The fragment routine: interpolation, the fragment shader, and the spec's "Fragment Operations" in their order.
// Its arguments are a FragmentUniforms and a FragmentWork.
#pragma once

#include "jit/stages/fragment_key.hpp"
#include "jit/stages/varying_layout.hpp"

namespace scoria::jit {

/// `shader` may be null.
ir::Function buildFragmentRoutine(const Shader* shader, std::span<const uint64_t> descriptorKeys,
                                  const VaryingLayout& layout, const FragmentKey& key);

} // namespace scoria::jit
