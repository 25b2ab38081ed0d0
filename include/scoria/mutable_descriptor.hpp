// One element of a binding of VK_DESCRIPTOR_TYPE_MUTABLE_EXT. The two kinds of descriptor do not overlap, and the one
// not in use is null. So a shader that expects the other kind never takes an address for a key, or a key for an
// address.
#pragma once

#include "scoria/descriptors.hpp"

namespace scoria {

struct MutableDescriptor {
    ImageDescriptor image;
    BufferDescriptor buffer;
};

} // namespace scoria
