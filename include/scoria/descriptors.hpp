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
    uint32_t isPartiallyBound = 0; ///< Whether descriptors that no invocation uses may name destroyed objects.
};

/// A pipeline layout as a shader needs it. The bindings of each set are sorted by binding number.
struct ResourceLayout {
    std::array<std::vector<BindingLayout>, kMaxDescriptorSets> sets;
};

/// The sets bound for a draw or dispatch. An unbound set is null and has size zero.
struct DescriptorSets {
    const std::byte* sets[kMaxDescriptorSets] = {};
    const uint32_t* dynamicOffsets[kMaxDescriptorSets] = {};
    uint32_t sizeBytes[kMaxDescriptorSets] = {}; ///< Bounds arrays with a variable descriptor count.
    ImageDescriptor null; ///< Stays zero. Shaders read it in place of a descriptor that lies outside its set.
};

} // namespace scoria
