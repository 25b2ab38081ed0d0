// What each format can be used for, derived from its row in the format table.
#pragma once

#include "base/format/format.hpp"

namespace scoria {

VkFormatFeatureFlags2 imageFeatures(const FormatInfo& format, VkImageTiling tiling);
VkFormatFeatureFlags2 bufferFeatures(const FormatInfo& format);

/// Whether it is among the spec's "Formats Requiring Sampler Y'CbCr Conversion".
bool requiresConversion(const FormatInfo& format);

} // namespace scoria
