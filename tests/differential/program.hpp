// What a seed stands for: shaders, memory, images and state, as plain data that any device can run.
#pragma once

#include "base/format/format.hpp"
#include "common/pipeline.hpp"

#include <optional>

namespace scoria::differential {

/// A part of `Program::memory`.
struct Range {
    uint32_t offset = 0;
    uint32_t size = 0;
};

/// The bindings of the one descriptor set. shader_text.cpp declares them.
enum Binding : uint32_t {
    kUniforms,
    kGiven,
    kParents,
    kCounters,
    kResults,
    kOwn,
    kOwnReadOnly,
    kTexelBuffer,
    kStorageImage,
    kStream,
    /// Each array of textures has two bindings with the same contents, for shaders that declare images and samplers
    /// apart.
    kFirstTexture,
};

/// The texel buffer views the start of what is given. This is a whole number of any texel, and at least 126.
constexpr uint32_t kTexelBufferBytes = 2016;

struct ImagePlan {
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
    VkExtent3D extent = {1, 1, 1};
    uint32_t levels = 1;
    uint32_t layers = 1;
    VkComponentMapping swizzle = {};
    /// For each level.
    std::vector<Range> texels;
};

struct Texture {
    ImagePlan picture;
    VkSamplerCreateInfo sampler = {};
};

struct Dispatch {
    VkExtent3D groups = {};
    /// With a barrier after each.
    uint32_t repeats = 1;
};

struct Draw {
    VkPipelineInputAssemblyStateCreateInfo assembly = {};
    VkPipelineRasterizationStateCreateInfo rasterization = {};
    VkPipelineDepthStencilStateCreateInfo depthStencil = {};
    std::vector<VkPipelineColorBlendAttachmentState> blends;
    std::optional<VkLogicOp> logicOp;
    VkSampleMask sampleMask = ~0U;
    bool alphaToCoverage = false;
    VkViewport viewport = {};
    VkRect2D scissor = {};

    std::vector<Range> vertexBuffers;
    /// Empty for a draw without indices.
    Range indices;
    VkIndexType indexType = VK_INDEX_TYPE_UINT16;
    /// Of vertices or of indices.
    uint32_t count = 0;
    uint32_t first = 0;
    int32_t vertexOffset = 0;
    uint32_t instanceCount = 1;
    uint32_t firstInstance = 0;
};

struct Pass {
    VkExtent2D extent = {};
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    std::vector<VkFormat> colors;
    VkFormat depthStencil = VK_FORMAT_UNDEFINED;
    VkResolveModeFlagBits depthResolve = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    bool countsSamples = false;
    harness::VertexInput input;
    /// Set by vkCmdSetVertexInputEXT, which alone allows unaligned attributes.
    bool dynamicInput = false;
    std::vector<Draw> draws;
};

struct Shader {
    VkShaderStageFlagBits stage;
    /// With no #version line.
    std::string glsl;
};

struct Program {
    bool robust = false;
    std::vector<Shader> shaders;
    /// Specialisation constants 0, 1, 2 and so on.
    std::vector<uint32_t> constants;

    /// The first contents of the one buffer.
    std::vector<uint8_t> memory;
    /// The places in `memory` of 64-bit offsets, to which the buffer's device address is to be added.
    std::vector<uint32_t> addresses;
    Range push, given, parents, counters, results, own, stream;

    VkFormat texelBufferFormat = VK_FORMAT_UNDEFINED;
    std::optional<ImagePlan> storageImage;
    /// The elements of each array.
    std::vector<std::vector<Texture>> textures;

    /// One of the two.
    std::optional<Dispatch> dispatch;
    std::optional<Pass> pass;
};

/// The shaders and the state, for a person to read.
std::string describe(const Program& program);

} // namespace scoria::differential
