// A VkCompareOp in the lane IR, for the depth and stencil tests and for depth comparison in a sampler.
#pragma once

#include "jit/ir/builder.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::jit {

/// `compareOp` is a VkCompareOp, as a key holds it.
inline ir::Value compare(uint32_t compareOp, ir::Value reference, ir::Value stored) {
    switch (compareOp) {
    case VK_COMPARE_OP_LESS: return reference < stored;
    case VK_COMPARE_OP_EQUAL: return equal(reference, stored);
    case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= stored;
    case VK_COMPARE_OP_GREATER: return reference > stored;
    case VK_COMPARE_OP_NOT_EQUAL: return notEqual(reference, stored);
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= stored;
    default: return stored.builder().boolean(compareOp == VK_COMPARE_OP_ALWAYS);
    }
}

} // namespace scoria::jit
