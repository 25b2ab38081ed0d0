// Finds descriptors in the bound sets and heaps. An index outside its binding or its table leads to a null descriptor.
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
/// The pointer that a heap's built-in variable stands for. It is a pointer to memory, until a descriptor is loaded.
Object pointToHeap(Context& context, const Type& pointerType, uint32_t builtIn);

/// Makes a pointer to a descriptor of one into a heap's memory.
Object pointIntoHeap(const Context& context, const Object& pointer);

/// The pointer to the buffer whose descriptor lies at a place in the resource heap.
Object pointToHeapBuffer(Context& context, const Type& pointerType, const Object& descriptor);

/// Makes a pointer to an array of buffers one to the memory of the first.
void enterFirstBuffer(Context& context, Object& pointer);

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
