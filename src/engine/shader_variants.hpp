// Bounds how many routines one shader causes at first sight. A shader is specialised on the formats and sampler state
// that it meets, until it has met too many combinations; new ones then start on the general path. Safe to use from any
// thread.
#pragma once

#include "base/sharded_map.hpp"

#include <vector>

namespace scoria {

class ShaderVariants {
public:
    /// Whether the shader may be specialised as this variant of it.
    bool admit(const Hash& shader, const Hash& variant);

private:
    Sharded<HashMap<std::vector<Hash>>> variants_; ///< Of each shader.
};

} // namespace scoria
