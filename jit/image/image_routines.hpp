// The general path of image operations: routines for one operation on one kind of descriptor, built when a shader
// first meets that pair, and called from the shader.
#pragma once

namespace scoria::jit {

class RoutineCache;

class ImageRoutines {
public:
    explicit ImageRoutines(RoutineCache& routines);
};

} // namespace scoria::jit
