// Gives the vectors of a listing registers and homes, and encodes it, in one walk. When registers run out, the vector
// that is needed last loses its own. At a label only what every path agrees on stays in a register.
#pragma once

#include "jit/contract/compiler_interface.hpp"
#include "jit/quick/listing.hpp"

namespace scoria::jit::quick {

/// Homes are added after the `memory` that the listing uses itself. The code counts its own instructions as it runs.
CompileResult assemble(Listing& listing, MemoryNeeds memory, bool wantsAssembly);

} // namespace scoria::jit::quick
