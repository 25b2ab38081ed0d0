// Decodes compressed images.
#pragma once

#include "base/format/format.hpp"
#include "scoria/surface.hpp"

namespace scoria {

class Workers;

inline bool hasSignedBlocks(const FormatInfo& format) {
    return format.numeric == NumericFormat::Snorm || format.numeric == NumericFormat::Sfloat;
}

/// Fills `texels`, which has the decoded format of `blocks` and may end part of the way through its last blocks.
void decodeBlocks(Workers& workers, const Surface& blocks, const Surface& texels);

} // namespace scoria
