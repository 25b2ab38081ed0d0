// Finds descriptors in the bound sets. An index outside its binding or its set leads to a null descriptor.
#pragma once

#include "jit/spirv/values/values.hpp"

namespace scoria::jit::spirv {

struct Context;

/// Where one of the keys that a shader is specialised on comes from.
struct KeySource {
    static constexpr uint32_t kWholeArray = UINT32_MAX;

    const DescriptorBinding* binding = nullptr;
    uint32_t element = 0;
    bool isSampler = false;

    bool operator==(const KeySource&) const = default;

    [[nodiscard]] uint64_t read(const DescriptorSets& sets) const;
};

/// The pointer that a resource variable stands for.
Object pointToResource(Context& context, Id id, const Type& pointerType);
/// Moves a pointer to one element of an array of descriptors, and gives the element's type.
const Type& indexDescriptors(Context& context, Object& pointer, const Type& array, ir::Value index);
/// The image, sampler, sampled image or acceleration structure at a pointer.
Object loadDescriptor(Context& context, const Object& pointer);

struct ImageHalf {
    ir::Value address; ///< Of a readable ImageDescriptor.
    std::optional<uint64_t> key;
};

ImageHalf findImageHalf(Context& context, const DescriptorBinding& binding, ir::Value index, bool isSampler);

} // namespace scoria::jit::spirv
