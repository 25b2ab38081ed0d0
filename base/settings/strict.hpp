// The settings that make the driver look for an application's bugs, and those that look inside its shaders.
#pragma once

#include "scoria/limits.hpp"

#include <cstdint>
#include <string>

namespace scoria {

struct StrictSettings {
    /// What Vulkan leaves undefined becomes hostile.
    bool isOn = false;
    uint32_t seed = 1;
    uint32_t subgroupSize = kLanes;
    std::string coverageFile; ///< Empty for none.

    /// An odd seed reverses whatever has no order, which swaps every pair. An even one shuffles it.
    [[nodiscard]] bool reverses() const { return seed % 2 == 1; }
    /// Which of `count` things that have no order runs in this place.
    [[nodiscard]] uint64_t shuffled(uint64_t place, uint64_t count) const;

    /// An unknown value gets one warning, and the default.
    static StrictSettings fromEnvironment();
};

} // namespace scoria
