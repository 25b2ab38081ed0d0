// The SPIR-V capabilities that follow from icd/support.txt.
#pragma once

#include <cstdint>

namespace scoria::jit::spirv {

/// Refuses any other.
void requireCapability(uint32_t capability);

} // namespace scoria::jit::spirv
