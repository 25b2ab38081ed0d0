// What linking needs to know of each architecture's instructions. Places are offsets in a blob, which is loaded at the
// start of a page.
#pragma once

#include <cstddef>
#include <cstdint>

namespace scoria::compiler {

/// The code, to lie at `place`, that jumps to the address in `slot`.
uint64_t jumpThrough(size_t slot, size_t place);

/// What the `word` at `place` becomes, to name `target`. It throws for an ELF relocation `type` that it does not know.
uint32_t relocated(uint32_t word, uint32_t type, size_t place, size_t target);

} // namespace scoria::compiler
