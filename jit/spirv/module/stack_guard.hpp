// The front end recurses as deeply as a module nests, on a thread of the application's whose stack may be small. So it
// takes only a little of that stack, and starts again on a large one of its own if that is not enough.
#pragma once

#include "scoria/function_ref.hpp"

namespace scoria::jit::spirv {

/// `work` may be abandoned by an exception and run a second time, on another thread. What it throws is thrown here.
void runWithEnoughStack(FunctionRef<void()> work);

/// Each recursive function calls this. It does nothing outside the first run above.
void checkStack();

} // namespace scoria::jit::spirv
