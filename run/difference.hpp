// How a frame differs from its golden frame. Every byte of every pixel counts, as Scoria gives the same on any machine.
#pragma once

#include "common/picture.hpp"

#include <optional>

namespace scoria::run {

struct Difference {
    std::string description;
    /// Large enough for both. Pixels that differ are magenta, over a dim grey copy of the rest.
    harness::Picture picture;
};

/// Nothing if they are equal.
std::optional<Difference> findDifference(const harness::Picture& frame, const harness::Picture& golden);

} // namespace scoria::run
