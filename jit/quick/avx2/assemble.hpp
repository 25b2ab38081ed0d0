// Encodes a listing as AVX2.
#pragma once

#include "jit/contract/compiler_interface.hpp"
#include "jit/quick/avx2/listing.hpp"

namespace scoria::jit::quick {

/// Homes are added after the `memory` that the listing uses itself. The code counts its own instructions as it runs.
CompileResult assemble(Listing& listing, MemoryNeeds memory, bool wantsAssembly);

} // namespace scoria::jit::quick
