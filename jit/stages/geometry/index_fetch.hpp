// The routine that reads a run of the index buffer: it widens the indices, reads zero past the end of the bound
// range, and finds their bounds and restarts.
#pragma once

#include "jit/runtime/typed_routine.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

using IndexFetchRoutine = TypedRoutine<NoArgument, IndexWork>;

struct IndexFetchKey {
    using Routine = IndexFetchRoutine;
    static constexpr std::string_view kName = "index fetch";

    uint32_t indexBytes;
    bool primitiveRestart;
};

ir::Function generate(const IndexFetchKey& key);

} // namespace scoria::jit
