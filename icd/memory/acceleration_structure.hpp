// VkAccelerationStructureKHR, which is no more than a part of a buffer.
#pragma once

#include "icd/core/api.hpp"
#include "src/hierarchy/copies.hpp"

namespace scoria {

/// Throws Error for a null handle, and for a buffer with no memory.
std::span<std::byte> bytesOf(VkAccelerationStructureKHR structure);
/// Null for a null handle.
const std::byte* addressOf(VkAccelerationStructureKHR structure);

/// What this build writes into serialised structures, and the only one that it reads.
hierarchy::Version structureVersion();

} // namespace scoria
