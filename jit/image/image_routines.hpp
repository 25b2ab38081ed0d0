// The general path of image operations: routines for one operation on one kind of descriptor, built when a shader
// first meets that pair, and called from the shader. They hold the code that would have been inlined, so both paths
// give the same bits.
#pragma once

#include "jit/image/image_operation.hpp"

#include <memory>

namespace scoria::jit {

class RoutineCache;

class ImageRoutines {
public:
    explicit ImageRoutines(RoutineCache& routines);
    ~ImageRoutines();

    /// Emits the shader's side of the call. Gradients from quads must already be among the operands.
    static ir::Vector4 emitCall(ir::Builder& builder, const ImageOperation& operation, const ImageBinding& binding,
                                bool hasQuadGradients);

private:
    struct State;

    static void enter(uint64_t self, uint64_t frame, uint64_t request) noexcept;

    /// Shaders load this, since cached code may meet the function at another address.
    void (*entry_)(uint64_t, uint64_t, uint64_t) = &enter;
    std::unique_ptr<State> state_;
};

} // namespace scoria::jit
