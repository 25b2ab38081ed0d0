// How an image differs from its golden one. Unless there is a tolerance, every sample counts, as Scoria gives the same
// on any machine.
#pragma once

#include "run/images/samples.hpp"

#include <optional>

namespace scoria::run {

/// For golden images that another driver drew.
struct Tolerance {
    /// How far a sample may be off, in 255ths of 1. Beyond 1, those of a float are of its golden value. Integers get
    /// none.
    double steps = 0;
    // How many pixels of an image may be further off. One of these is zero.
    uint64_t outlierCount = 0;
    double outlierPercent = 0;
};

struct Difference {
    std::string description;
    /// Large enough for both. Pixels that differ are magenta, over a dim grey copy of the rest.
    Samples picture;
    /// Whether each pixel of that picture differs, as 1 or 0.
    std::string mask;
};

/// Nothing if they are equal, or near enough. `noun` is what the description calls them.
std::optional<Difference> findDifference(const Samples& got, const Samples& golden, const Meaning& meaning,
                                         const Tolerance& tolerance, const std::string& noun);

} // namespace scoria::run
