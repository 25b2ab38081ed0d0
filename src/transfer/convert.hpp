// Blits and resolves: the transfers that decode texels. Each runs a routine of the lane IR on every row that it
// writes, so it converts and filters exactly as a shader does.
#pragma once

#include "scoria/surface.hpp"

#include <array>

namespace scoria {

class ImageStorage;
class Team;

struct Blit {
    Surface source; ///< A whole level, since filtering clamps to its edges and not to the region's.
    Surface destination;
    const ImageStorage* sourceImage = nullptr; ///< If it is set, it is first decoded in full.
    /// Whether the source's layers are the slices of a volume. If not, nothing is filtered across them.
    bool isSource3d = false;
    bool isLinear = false;
    /// The source position of the destination's corner, and how far it moves with each texel along x, y and z.
    std::array<float, 3> origin = {};
    std::array<float, 3> step = {};
};

void blit(Team& team, const Blit& job);

/// Combines the samples of each texel. Integers have no average, and give their first sample for one.
void resolve(Team& team, const Surface& from, const Surface& to, VkResolveModeFlagBits mode);

} // namespace scoria
