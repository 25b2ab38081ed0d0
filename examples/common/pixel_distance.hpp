// The measure by which the benchmark and scoria-run compare pixels.
#pragma once

#include "common/picture.hpp"

#include <algorithm>
#include <cstdlib>

namespace scoria::harness {

/// The largest difference in any channel, from 0 to 255.
inline int pixelDistance(const Rgba8& first, const Rgba8& second) {
    int largest = 0;
    for (size_t channel = 0; channel < first.size(); ++channel) {
        largest = std::max(largest, std::abs(first[channel] - second[channel]));
    }
    return largest;
}

} // namespace scoria::harness
