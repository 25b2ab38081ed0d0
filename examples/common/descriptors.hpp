// The same resources for the same shaders, given by a descriptor set, by a descriptor buffer or by heaps.
#pragma once

#include "common/pipeline.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::harness {

enum class DescriptorRoute { Set, Buffer, Heap };

std::vector<Extension> extensionsFor(DescriptorRoute route);

/// Set 0 has storage buffers at bindings 0, 1, 2 and so on, and then one array of combined image samplers, unless there
/// are no textures. The resources must outlive it.
class Descriptors {
public:
    Descriptors(const Device& device, DescriptorRoute route, const std::vector<const Buffer*>& buffers,
                std::span<const Image> textures = {}, const SamplerInfo& sampler = {});

    Pipeline graphics(GraphicsInfo info) const;
    Pipeline compute(Spirv shader) const;
    void bind(VkCommandBuffer commands, VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS) const;

    template <typename Constants>
    void push(VkCommandBuffer commands, const Constants& constants) const {
        pushBytes(commands, {&constants, sizeof constants});
    }

    /// The descriptor buffer, or the resource heap.
    const Buffer& memory() const { return *memory_; }
    /// Where the first descriptor of a binding lies in `memory`.
    VkDeviceSize offsetOf(uint32_t binding) const { return offsets_.at(binding); }

private:
    void fillSet(const std::vector<const Buffer*>& buffers, std::span<const Image> textures);
    void fillBuffer(const std::vector<const Buffer*>& buffers, std::span<const Image> textures);
    void fillHeaps(const std::vector<const Buffer*>& buffers, std::span<const Image> textures,
                   const SamplerInfo& sampler);
    void pushBytes(VkCommandBuffer commands, VkHostAddressRangeConstEXT bytes) const;
    template <typename CreateInfo>
    void adapt(CreateInfo& create, std::span<VkPipelineShaderStageCreateInfo> stages,
               VkPipelineCreateFlags2CreateInfo& flags) const;

    const Device& device_;
    DescriptorRoute route_;
    Owned<VkSampler> sampler_;
    Layout layout_;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
    std::optional<Buffer> memory_;
    std::vector<VkDeviceSize> offsets_;
    std::optional<Buffer> samplerMemory_;
    VkBindHeapInfoEXT resourceHeap_{};
    VkBindHeapInfoEXT samplerHeap_{};
    std::vector<VkDescriptorSetAndBindingMappingEXT> mappings_;
    VkShaderDescriptorSetAndBindingMappingInfoEXT mappingInfo_{};
};

} // namespace scoria::harness
