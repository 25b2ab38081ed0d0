// The image actions that take integer coordinates. A texel outside the image reads as all zero bits, and a write to
// it is dropped, which is what robustImageAccess2 asks.
#pragma once

#include "jit/image/image_memory.hpp"
#include "jit/image/image_operation.hpp"

namespace scoria::jit {

/// In the format's own components, before any swizzle.
ir::Vector4 emitRead(const ImageOperation& operation, const ImageMemory& image);
void emitWrite(const ImageOperation& operation, const ImageMemory& image);
ir::Vector4 emitTexelAddress(const ImageOperation& operation, const ImageMemory& image);
ir::Vector4 emitQuerySize(const ImageOperation& operation, const ImageMemory& image);

/// A value of the type that the other side declares. Only a mismatch, whose result is undefined, changes it.
ir::Value asTexelType(ir::Value value, ir::Type type);

} // namespace scoria::jit
