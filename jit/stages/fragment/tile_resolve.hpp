// The routine that resolves the samples of one attachment of a tile into the planes of its first sample.
// Its first argument is a word of the attachment's first plane, and each batch is one 4×4 block.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

using TileResolveRoutine = TypedRoutine<uint32_t, NoArgument>;

struct TileResolveKey {
    using Routine = TileResolveRoutine;
    static constexpr std::string_view kName = "tile resolve";

    VkFormat format;
    uint32_t samples;
    VkResolveModeFlagBits mode;
    /// Makes the average of fixed-point colours the same whichever sample holds which. Without it, a tie may round
    /// either way, and golden images depend on which.
    bool sumsExactly;
};

ir::Function generate(const TileResolveKey& key);

} // namespace scoria::jit
