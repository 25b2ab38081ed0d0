// Where the descriptors of a resource variable lie, by the pipeline's layout or by its mappings onto the heaps.
#pragma once

#include "jit/spirv/module/module.hpp"
#include "scoria/descriptors.hpp"

#include <memory>

namespace scoria::jit::spirv {

struct DescriptorBinding {
    uint32_t set = 0;     ///< The table.
    BindingLayout layout; ///< Its count is zero if the pipeline has nothing that suits the variable.
    bool isVolatile = false;
    bool isBuffer = false; ///< Uniform or storage, and not of texels.

    // For a mapping. The layout repeats the constant part of the place.
    HeapMapping::Kind kind = HeapMapping::Kind::Descriptor;
    HeapPlace place;
    std::shared_ptr<const DescriptorBinding> sampler; ///< The other half of a combined image and sampler.
};

/// `layout` may be null.
DescriptorBinding findBinding(const Module& module, Id variable, const ResourceLayout* layout);

DescriptorBinding wholeHeap(uint32_t table);

} // namespace scoria::jit::spirv
