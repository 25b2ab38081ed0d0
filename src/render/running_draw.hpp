// Finds the draw that a pass was busy with when its routines were interrupted.
#pragma once

#include "jit/runtime/routine.hpp"

namespace scoria {

struct GraphicsShaders;
class PassWork;

struct InterruptedDraw : jit::Interrupted {
    explicit InterruptedDraw(const GraphicsShaders* running) : shaders(running) {}

    const GraphicsShaders* shaders; ///< Null if the pass has no draw.
};

InterruptedDraw findRunningDraw(const PassWork& work, const jit::Interrupted& interrupted);

} // namespace scoria
