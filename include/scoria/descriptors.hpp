// Descriptors as routines read them. A set is a flat run of bytes, and a descriptor of all zeros is a null descriptor.
#pragma once

#include "scoria/limits.hpp"
#include "scoria/vulkan.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace scoria {

/// A uniform or storage buffer.
struct BufferDescriptor {
    std::byte* address = nullptr;
    uint32_t sizeBytes = 0; ///< Below 2^31.
    uint32_t reserved = 0;
};

struct ImageData;
struct SamplerData;

/// Every image, input attachment, texel buffer and sampler descriptor; a type leaves the half it lacks at zero.
/// A key holds all the state that shapes code, and the data, which the view or sampler owns, holds the rest.
/// An acceleration structure has no key, and its address in the place of the image.
struct ImageDescriptor {
    uint64_t imageKey = 0;
    const ImageData* image = nullptr;
    uint64_t samplerKey = 0;
    const SamplerData* sampler = nullptr;
};

constexpr bool isDynamic(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

/// Where one binding lies in its set.
struct BindingLayout {
    VkDescriptorType type = VK_DESCRIPTOR_TYPE_MAX_ENUM;
    uint32_t count = 0; ///< Descriptors; bytes for an inline uniform block; zero for a binding number not in use.
    uint32_t offsetBytes = 0;
    uint32_t strideBytes = 0;
    uint32_t firstDynamicOffset = 0; ///< Index into the set's dynamic offsets.
    uint32_t binding = 0;
    uint32_t isInBuffer = 0; ///< Whether the descriptors lie in the application's memory, which commands can write.
    uint32_t isPartiallyBound = 0; ///< Whether descriptors that no invocation uses may name destroyed objects.
};

// Sets, descriptor buffers and heaps are one model: a table at an address, and a descriptor at an offset from it.
// The tables of the heaps follow those of the sets.
inline constexpr uint32_t kResourceHeap = kMaxDescriptorSets;
inline constexpr uint32_t kSamplerHeap = kMaxDescriptorSets + 1;
inline constexpr uint32_t kEmbeddedSamplers = kMaxDescriptorSets + 2; ///< The driver's own.
inline constexpr uint32_t kDescriptorTables = kMaxDescriptorSets + 3;

/// A value that a shader's mapping reads as it runs.
struct MappedValue {
    enum class Source : uint32_t { None, PushData, Indirect, ShaderRecord };

    Source source = Source::None;
    uint32_t offsetBytes = 0;         ///< In the push data or the record. For Indirect, that of an address.
    uint32_t indirectOffsetBytes = 0; ///< From that address.
};

/// Where an element of a mapped binding lies: at offsetBytes + element * elementStrideBytes + index * indexStrideBytes.
struct HeapPlace {
    uint32_t table = kResourceHeap;
    uint32_t offsetBytes = 0;
    uint32_t elementStrideBytes = 0;
    MappedValue index;
    uint32_t indexStrideBytes = 0;
    uint32_t indexShift = 0; ///< The index is these bits of its word.
    uint32_t indexMask = UINT32_MAX;
    uint32_t indexesEachElement = 0; ///< Whether the words of the elements follow one another.
};

/// What stands for a set's layout when a shader with sets and bindings uses heaps.
struct HeapMapping {
    enum class Kind : uint32_t {
        Descriptor,
        HeapData,   ///< The buffer's bytes are at the place in the heap.
        InlineData, ///< They are where the place's index would be read.
        Address,    ///< Their address is read there.
    };

    uint32_t set = 0;
    uint32_t firstBinding = 0;
    uint32_t bindingCount = 0;
    uint32_t resourceMask = 0;
    Kind kind = Kind::Descriptor;
    HeapPlace resource;
    HeapPlace sampler;       ///< For a sampler that stands alone.
    HeapPlace combinedImage; ///< These two are for a combined image and sampler.
    HeapPlace combinedSampler;
};

/// A pipeline layout as a shader needs it. The bindings of each set are sorted by binding number.
struct ResourceLayout {
    std::array<std::vector<BindingLayout>, kMaxDescriptorSets> sets;
    std::vector<HeapMapping> mappings;
};

/// The tables bound for a draw or dispatch. An unbound one is null and has size zero.
struct DescriptorSets {
    const std::byte* sets[kDescriptorTables] = {};
    const uint32_t* dynamicOffsets[kMaxDescriptorSets] = {};
    uint32_t sizeBytes[kDescriptorTables] = {}; ///< Bounds arrays with a variable descriptor count.
    ImageDescriptor null; ///< Stays zero. Shaders read it in place of a descriptor that lies outside its set.
};

} // namespace scoria
