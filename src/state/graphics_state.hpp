// All the state of a draw as plain data, whether it came from a pipeline, from shader objects or from commands.
// A draw points to immutable blocks. A block that has not changed keeps its address, which is how the renderer knows.
#pragma once

#include "base/hash.hpp"
#include "scoria/address.hpp"
#include "scoria/descriptors.hpp"
#include "scoria/sample_pattern.hpp"

#include <memory>

namespace scoria {

namespace jit {
class CodeStore;
class Shader;
} // namespace jit

/// Zero for VK_INDEX_TYPE_NONE_KHR.
inline uint32_t indexBytesOf(VkIndexType type) {
    if (type == VK_INDEX_TYPE_NONE_KHR || type == VK_INDEX_TYPE_UINT8) {
        return type == VK_INDEX_TYPE_UINT8 ? 1 : 0;
    }
    return type == VK_INDEX_TYPE_UINT16 ? 2 : 4;
}

/// What a dispatch runs. Its owner is a pipeline or a shader object.
struct Program {
    std::shared_ptr<const jit::Shader> shader;
    std::shared_ptr<jit::CodeStore> codeStore;
};

/// The shaders of a draw. Their owner, a pipeline or a shader object, outlives the command buffer's use.
struct GraphicsShaders {
    const jit::Shader* vertex = nullptr;
    const jit::Shader* control = nullptr; ///< The three stages between may be null.
    const jit::Shader* evaluation = nullptr;
    const jit::Shader* geometry = nullptr;
    const jit::Shader* task = nullptr;                          ///< May be null.
    const jit::Shader* mesh = nullptr;                          ///< If it is there, the first four play no part.
    const jit::Shader* fragment = nullptr;                      ///< May be null.
    const std::shared_ptr<jit::CodeStore>* codeStore = nullptr; ///< The pipeline's cache, if it has one.

    [[nodiscard]] bool suit(bool isMeshDraw) const {
        return isMeshDraw ? mesh != nullptr : vertex != nullptr && mesh == nullptr;
    }
    [[nodiscard]] bool tessellates() const { return control != nullptr && evaluation != nullptr; }
    [[nodiscard]] bool amplifies() const { return geometry != nullptr || tessellates(); }

    /// Each may be null.
    [[nodiscard]] std::array<const jit::Shader*, 6> beforeRasterization() const {
        return {vertex, control, evaluation, geometry, task, mesh};
    }

    [[nodiscard]] const jit::Shader& lastBeforeRasterization() const {
        if (mesh != nullptr) {
            return *mesh;
        }
        if (geometry != nullptr) {
            return *geometry;
        }
        return tessellates() ? *evaluation : *vertex;
    }
};

struct VertexAttribute {
    uint32_t location = 0;
    uint32_t binding = 0;
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t offsetBytes = 0;
    VkVertexInputRate rate = VK_VERTEX_INPUT_RATE_VERTEX; ///< Of its binding.
    uint32_t divisor = 1;                                 ///< Of its binding.
};

/// The layout of vertices, less the strides, which lie with the buffers. Attributes are sorted by location.
struct VertexInput {
    std::span<const VertexAttribute> attributes;
};

/// A null buffer is a range of size zero.
struct VertexBuffer {
    const std::byte* address = nullptr;
    uint64_t sizeBytes = 0;
    uint32_t strideBytes = 0;
    bool isBound = false; ///< Whether any command has bound it, even to null.
};

struct IndexBuffer {
    const std::byte* address = nullptr;
    uint64_t sizeBytes = 0;
    uint32_t indexBytes = 4;
    uint32_t restartIndex = UINT32_MAX; ///< All ones of the index type, unless a command has set another.

    static IndexBuffer of(const VkDeviceAddressRangeKHR& range, uint32_t indexBytes) {
        return {hostAddress(range.address), range.address != 0 ? range.size : 0, indexBytes,
                UINT32_MAX >> (32 - 8 * indexBytes)};
    }
};

struct DepthBias {
    bool enable = false;
    float constantFactor = 0;
    float clamp = 0;
    float slopeFactor = 0;
    VkDepthBiasRepresentationEXT representation = VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT;
    bool isExact = false;
};

struct RasterizationState {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitiveRestart = false;
    bool rasterizerDiscard = false;
    bool depthClamp = false;
    bool depthClip = true;
    bool depthNegativeOneToOne = false;
    bool provokingVertexLast = false;
    VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
    VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
    VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
    DepthBias depthBias;
    float lineWidth = 1;
    VkLineRasterizationModeEXT lineMode = VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
    bool lineStipple = false;
    uint32_t lineStippleFactor = 1;
    uint16_t lineStipplePattern = 0xFFFF;
    bool domainOriginLowerLeft = false;
    uint32_t patchControlPoints = 1;
    uint32_t rasterizationStream = 0;
};

struct MultisampleState {
    uint32_t samples = 1;
    uint32_t sampleMask = UINT32_MAX;
    bool sampleShading = false;
    float minSampleShading = 0;
    bool alphaToCoverage = false;
    bool alphaToOne = false;
    bool usesOwnPattern = false;
    SamplePattern ownPattern;

    /// Only a pixel with several samples can have a pattern of the application's.
    [[nodiscard]] SamplePattern pattern(uint32_t sampleCount) const {
        return usesOwnPattern && sampleCount > 1 ? ownPattern : standardPattern(sampleCount);
    }
};

struct DepthStencilState {
    bool depthTest = false;
    bool depthWrite = false;
    VkCompareOp depthCompare = VK_COMPARE_OP_NEVER;
    bool depthBoundsTest = false;
    float minDepthBounds = 0;
    float maxDepthBounds = 1;
    bool stencilTest = false;
    VkStencilOpState front = {};
    VkStencilOpState back = {};
    bool readsInOrder = false; ///< Whether depth and stencil input attachments show every earlier fragment.
};

/// What goes with an advanced operation in colorBlendOp.
struct AdvancedBlend {
    bool sourceIsPremultiplied = true;
    bool destinationIsPremultiplied = true;
    bool clampsResult = false;
    uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
};

struct BlendState {
    std::array<VkPipelineColorBlendAttachmentState, kMaxColorAttachments> attachments = {};
    std::array<AdvancedBlend, kMaxColorAttachments> advanced = {};
    uint32_t colorWriteEnable = UINT32_MAX; ///< A bit for each attachment.
    bool readsInOrder = false;              ///< Whether colour input attachments show every earlier fragment.
    bool logicOpEnable = false;
    VkLogicOp logicOp = VK_LOGIC_OP_COPY;
    std::array<float, 4> constants = {};
    /// The shader's output location for each attachment, or VK_ATTACHMENT_UNUSED.
    std::array<uint32_t, kMaxColorAttachments> locations = {0, 1, 2, 3, 4, 5, 6, 7};
};

struct ShadingRateState {
    VkExtent2D fragmentSize = {1, 1};
    std::array<VkFragmentShadingRateCombinerOpKHR, 2> combiners = {};
};

struct FixedFunctionState {
    RasterizationState rasterization;
    MultisampleState multisample;
    DepthStencilState depthStencil;
    BlendState blend;
    ShadingRateState shadingRate;
    bool hasFeedbackLoop = false; ///< Whether shaders may sample an attachment.
};

struct ViewportAndScissor {
    VkViewport viewport = {};
    VkRect2D scissor = {};
};

/// What shaders read, for one bind point.
struct ShaderBindings {
    const DescriptorSets* descriptorSets = nullptr;
    const std::byte* pushConstants = nullptr; ///< As many bytes as its shaders can read.
};

/// No pointer in it is null.
struct DrawState {
    const GraphicsShaders* shaders = nullptr;
    const VertexInput* vertexInput = nullptr;
    const FixedFunctionState* fixedFunction = nullptr;
    std::span<const ViewportAndScissor> viewports;
    std::span<const VertexBuffer> vertexBuffers; ///< By binding. Those past the end are unbound.
    IndexBuffer indexBuffer;
    ShaderBindings bindings;
    bool isSimple = false;    ///< As hasSimpleState() says.
    uint64_t unsetStates = 0; ///< The StateSet of those that are dynamic, and that no command has set.

    [[nodiscard]] bool hasViewportsOf(const DrawState& other) const {
        return viewports.data() == other.viewports.data() && viewports.size() == other.viewports.size();
    }

    /// Whether the two can share a PrimitiveState.
    [[nodiscard]] bool makesPrimitivesLike(const DrawState& other) const {
        return shaders == other.shaders && fixedFunction == other.fixedFunction && hasViewportsOf(other);
    }
};

/// The most workgroups of one mesh draw, and the most that one task workgroup launches.
inline constexpr uint32_t kMaxMeshGroups = 1U << 22;

/// The parameters of one mesh draw.
struct MeshRange {
    std::array<uint32_t, 3> groupCount = {};
    uint32_t drawIndex = 0;

    [[nodiscard]] bool isEmpty() const { return groups() == 0; }

    /// Zero if there are more than kMaxMeshGroups.
    [[nodiscard]] uint32_t groups() const {
        const uint64_t plane = uint64_t{groupCount[0]} * groupCount[1];
        const bool fits = plane <= kMaxMeshGroups && plane * groupCount[2] <= kMaxMeshGroups;
        return fits ? static_cast<uint32_t>(plane * groupCount[2]) : 0;
    }
};

/// The parameters of one direct draw, or of one record of an indirect or multiple draw.
struct DrawRange {
    bool indexed = false;
    uint32_t count = 0; ///< Of vertices or indices.
    uint32_t first = 0;
    int32_t vertexOffset = 0;
    uint32_t instanceCount = 0;
    uint32_t firstInstance = 0;
    uint32_t drawIndex = 0;

    [[nodiscard]] bool isEmpty() const { return count == 0 || instanceCount == 0; }
    /// Over all instances.
    [[nodiscard]] uint64_t vertexCount() const { return uint64_t{count} * instanceCount; }
};

inline DrawRange rangeOf(const VkDrawIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {false, draw.vertexCount, draw.firstVertex, 0, draw.instanceCount, draw.firstInstance, drawIndex};
}

inline DrawRange rangeOf(const VkDrawIndexedIndirectCommand& draw, uint32_t drawIndex = 0) {
    return {true,     draw.indexCount, draw.firstIndex, draw.vertexOffset, draw.instanceCount, draw.firstInstance,
            drawIndex};
}

inline MeshRange rangeOf(const VkDrawMeshTasksIndirectCommandEXT& draw, uint32_t drawIndex = 0) {
    return {{draw.groupCountX, draw.groupCountY, draw.groupCountZ}, drawIndex};
}

} // namespace scoria
