// The working memory of quick code.
#pragma once

#include "jit/passes/access_groups.hpp"
#include "scoria/limits.hpp"

#include <cstddef>

namespace scoria::jit::quick {

/// The start of the memory of a call. The homes of vectors come later.
struct alignas(64) CallFrame {
    /// The result and the five operands of a step of the interpreter.
    uint64_t staging[6][kLanes];
    /// Takes the stores of lanes that are masked off.
    std::byte discard[ir::kMaxGroupBytes];
    uint64_t arguments[2];
    uint8_t anyBatchWaits;
};

} // namespace scoria::jit::quick
