// Lowers the eleven ways to map a binding onto a heap to the one that shaders are built from.
#pragma once

#include "scoria/descriptors.hpp"

namespace scoria {

class Device;

/// Those in a shader stage's pNext chain.
std::vector<HeapMapping> heapMappingsOf(const Device& device, const void* chain);

} // namespace scoria
