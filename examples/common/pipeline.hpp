// Pipeline layouts with their descriptor sets, and graphics and compute pipelines.
#pragma once

#include "common/image.hpp"

#include <optional>

namespace scoria::harness {

using Spirv = std::span<const uint32_t>;

/// What one binding of a descriptor set refers to.
struct Resource {
    Resource(const Buffer& whole) : buffer{whole, 0, VK_WHOLE_SIZE} {}
    Resource(const Buffer& part, VkDeviceSize offset, VkDeviceSize size) : buffer{part, offset, size} {}
    Resource(const Image& sampled, VkSampler sampler)
        : image{sampler, sampled.view(), VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL} {}
    Resource(const Image& storage) : image{VK_NULL_HANDLE, storage.view(), VK_IMAGE_LAYOUT_GENERAL} {}
    explicit Resource(VkAccelerationStructureKHR topLevel) : structure(topLevel) {}

    VkDescriptorBufferInfo buffer{};
    VkDescriptorImageInfo image{};
    VkAccelerationStructureKHR structure = VK_NULL_HANDLE;
};

/// One descriptor set, whose bindings count from 0, and 128 bytes of push constants. Every stage sees both.
class Layout {
public:
    /// The last binding is an array of `lastCount`.
    explicit Layout(const Device& device, const std::vector<VkDescriptorType>& bindings = {}, uint32_t lastCount = 1,
                    VkDescriptorSetLayoutCreateFlags flags = 0);

    operator VkPipelineLayout() const { return layout_; }
    VkDescriptorSetLayout setLayout() const { return setLayout_; }

    /// A set with one resource for each descriptor. It lives as long as the layout.
    VkDescriptorSet createSet(const std::vector<Resource>& resources);
    void bind(VkCommandBuffer commands, VkDescriptorSet set,
              VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS) const;

    template <typename Constants>
    void push(VkCommandBuffer commands, const Constants& constants) const {
        vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_ALL, 0, sizeof constants, &constants);
    }

private:
    const Device* device_;
    std::vector<VkDescriptorSetLayoutBinding> bindings_;
    Owned<VkDescriptorSetLayout> setLayout_;
    Owned<VkPipelineLayout> layout_;
    std::vector<Owned<VkDescriptorPool>> pools_;
};

struct VertexInput {
    std::vector<VkVertexInputBindingDescription> bindings;
    std::vector<VkVertexInputAttributeDescription> attributes;
    /// For the per-instance bindings whose divisor is not 1.
    std::vector<VkVertexInputBindingDivisorDescriptionEXT> divisors;
};

/// A VertexInput in the form that vkCmdSetVertexInputEXT takes.
class DynamicVertexInput {
public:
    DynamicVertexInput(const Device& device, const VertexInput& input);
    void set(VkCommandBuffer commands) const;

private:
    PFN_vkCmdSetVertexInputEXT setVertexInput_;
    std::vector<VkVertexInputBindingDescription2EXT> bindings_;
    std::vector<VkVertexInputAttributeDescription2EXT> attributes_;
};

constexpr VkColorComponentFlags kAllChannels =
    VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT;

/// Blending with the same factors and operation for colour and alpha.
constexpr VkPipelineColorBlendAttachmentState blending(VkBlendFactor source, VkBlendFactor destination,
                                                       VkBlendOp operation = VK_BLEND_OP_ADD) {
    return {VK_TRUE, source, destination, operation, source, destination, operation, kAllChannels};
}

/// Front faces are counter-clockwise. The viewport and the scissor are always dynamic.
struct GraphicsInfo {
    Spirv vertex;
    Spirv fragment;
    VertexInput input;
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitiveRestart = false;
    bool rasterizerDiscard = false;
    VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
    float depthBiasSlope = 0;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    /// VK_FORMAT_UNDEFINED for no colour attachment.
    VkFormat colorFormat = VK_FORMAT_R8G8B8A8_UNORM;
    /// How many attachments have that format, and `blend`.
    uint32_t colorCount = 1;
    /// With a depth attachment, depth is tested.
    VkFormat depthFormat = VK_FORMAT_UNDEFINED;
    VkCompareOp depthCompare = VK_COMPARE_OP_LESS;
    bool depthWrite = true;
    std::optional<VkStencilOpState> stencil;
    /// For back faces, if they differ.
    std::optional<VkStencilOpState> backStencil;
    VkPipelineColorBlendAttachmentState blend{.colorWriteMask = kAllChannels};
    std::vector<VkDynamicState> dynamic;
    /// The values of specialization constants 0, 1, 2 and so on, in both stages.
    std::vector<uint32_t> constants;
    /// Null for dynamic rendering.
    VkRenderPass renderPass = VK_NULL_HANDLE;
    uint32_t subpass = 0;
    /// In place of a vertex shader. The task shader is optional.
    Spirv task;
    Spirv mesh;
    /// Has the last word, for state that has no field above.
    std::function<void(VkGraphicsPipelineCreateInfo&)> adjust;
};

class Pipeline {
public:
    Pipeline(const Device& device, const Layout& layout, const GraphicsInfo& info);
    Pipeline(const Device& device, VkPipelineLayout layout, Spirv compute, VkPipelineCache cache = VK_NULL_HANDLE,
             const std::function<void(VkComputePipelineCreateInfo&)>& adjust = {});

    operator VkPipeline() const { return pipeline_; }
    void bind(VkCommandBuffer commands) const { vkCmdBindPipeline(commands, point_, pipeline_); }

private:
    VkPipelineBindPoint point_;
    Owned<VkPipeline> pipeline_;
};

} // namespace scoria::harness
