// Decodes compressed images.
#pragma once

#include "scoria/surface.hpp"

namespace scoria {

class Workers;

/// Fills `texels`, which has the decoded format of `blocks` and may end part of the way through its last blocks.
void decodeBlocks(Workers& workers, const Surface& blocks, const Surface& texels);

} // namespace scoria
