// Buffers of floats, and compute shaders that work on them.
#pragma once

#include "bugs/support/names.hpp"
#include "common/pipeline.hpp"

namespace scoria::bugs {

/// Of every compute shader here.
constexpr uint32_t kGroupSize = 64;

/// The bits of the floats `valueAt(0)`, `valueAt(1)` and so on. Whole numbers keep all arithmetic exact.
std::vector<uint32_t> floats(uint32_t length, uint32_t (*valueAt)(uint32_t index));
/// 1, 2, 3 and so on.
std::vector<uint32_t> ramp(uint32_t length);

/// A mapped storage buffer with memory of its own, which starts as vkAllocateMemory leaves it.
class Array {
public:
    /// The memory is of the first host-visible type that has the `wanted` properties.
    Array(const Device& device, const char* name, uint32_t length,
          VkMemoryPropertyFlags wanted = VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    Array(const Device& device, const char* name, const std::vector<uint32_t>& words);

    operator VkBuffer() const { return buffer_; }
    VkDeviceAddress address() const;
    /// Keeps the memory, as an allocator that pools it does.
    void destroyBuffer() { buffer_ = {}; }

    void write(const std::vector<uint32_t>& words) const;
    std::vector<uint32_t> read() const { return {words_.begin(), words_.end()}; }
    VkMappedMemoryRange range() const {
        return {VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, memory_, 0, VK_WHOLE_SIZE};
    }

private:
    VkDevice device_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkBuffer> buffer_;
    std::span<uint32_t> words_;
};

/// A compute pipeline, with these storage buffers at bindings 0, 1 and so on.
class Kernel {
public:
    Kernel(const Device& device, const char* name, Spirv code, const std::vector<VkBuffer>& buffers);

    /// `constant` is the shader's push constant, of which a narrower one gets the low bits.
    void dispatch(VkCommandBuffer commands, uint32_t groupCount, uint64_t constant = 0) const;

private:
    Layout layout_;
    VkDescriptorSet set_;
    Pipeline pipeline_;
};

/// Writes twice each float of `from` to `to`. Its shader is correct.
Kernel doubler(const Device& device, const char* name, const Array& from, const Array& to);

} // namespace scoria::bugs
