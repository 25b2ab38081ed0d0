// Decodes ASTC blocks of the LDR profile, through libastcenc.
#pragma once

#include "src/image/row_runs.hpp"

namespace scoria {

/// Decodes the rows of blocks in `run`. An illegal block gives magenta.
void decodeAstc(const Surface& blocks, const Surface& texels, const RowRun& run);

} // namespace scoria
