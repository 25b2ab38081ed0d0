#include "src/state/draw_run.hpp"

#include "jit/shader/shader.hpp"

namespace scoria {

bool readsAttachments(const DrawState& state) {
    const jit::Shader* fragment = state.shaders->fragment;
    return state.fixedFunction->hasFeedbackLoop || (fragment != nullptr && fragment->info().readsInputAttachments);
}

bool hasSimpleState(const DrawState& state) {
    return !state.shaders->amplifies() && !state.fixedFunction->multisample.usesOwnPattern && !readsAttachments(state);
}

} // namespace scoria
