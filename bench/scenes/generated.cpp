// Many tiny draws, recorded one by one or read by the device from a buffer.
#include "common/generated_commands.hpp"
#include "measure.hpp"

#include "lit.frag.h"
#include "object.vert.h"

namespace scoria::bench {
namespace {

/// Each draw has its own constants, vertex buffer and index buffer.
class ManyDraws final : public WorldScene {
public:
    ManyDraws(const Setup& setup, bool isGenerated)
        : WorldScene(setup, 17, 11), draws_(device_, sizeof(Draw) * setup.scaled(50000)) {
        Random random(4);
        for (uint32_t shape = 0; shape < 64; ++shape) {
            const vec3 stretch{1, random.between(0.5F, 1.5F), random.between(0.5F, 1)};
            const Mesh mesh = tessellate([=](vec2 uv) { return sphere(uv) * stretch; }, 3 + shape % 3, 2);
            shapes_.push_back({{device_, mesh.vertices}, {device_, mesh.indices}});
        }
        size_t number = 0;
        for (Draw& draw : draws_.as<Draw>()) {
            const auto& [vertices, indices] = shapes_[number++ % shapes_.size()];
            draw = {placeObject(inBelt(random), 0.09F, random),
                    {vertices.address(), static_cast<uint32_t>(vertices.size()), sizeof(Vertex)},
                    {indices.address(), static_cast<uint32_t>(indices.size()), VK_INDEX_TYPE_UINT32},
                    {count(indices.as<uint32_t>()), 1}};
        }
        if (isGenerated) {
            describeSequences();
        }
    }

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        if (generated_) {
            generated_->execute(commands, draws_);
        } else {
            recordEach(commands);
        }
        vkCmdEndRendering(commands);
    }

private:
    struct Shape {
        Buffer vertices;
        Buffer indices;
    };

    struct Draw {
        Object object;
        VkBindVertexBufferIndirectCommandEXT vertices;
        VkBindIndexBufferIndirectCommandEXT indices;
        VkDrawIndexedIndirectCommand counts;
    };

    void describeSequences() {
        const VkIndirectCommandsPushConstantTokenEXT constants{{VK_SHADER_STAGE_ALL, 0, sizeof(Object)}};
        const VkIndirectCommandsVertexBufferTokenEXT vertices{0};
        const VkIndirectCommandsIndexBufferTokenEXT indices{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
        generated_.emplace(
            device_, layout_, pipeline_,
            SequenceInfo{.stages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT,
                         .strideBytes = sizeof(Draw),
                         .tokens = {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, offsetof(Draw, object),
                                          {.pPushConstant = &constants}),
                                    token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, offsetof(Draw, vertices),
                                          {.pVertexBuffer = &vertices}),
                                    token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, offsetof(Draw, indices),
                                          {.pIndexBuffer = &indices}),
                                    token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, offsetof(Draw, counts))},
                         .maxCount = count(draws_.as<Draw>())});
    }

    void recordEach(VkCommandBuffer commands) const {
        const VkDeviceSize offset = 0;
        const VkDeviceSize stride = sizeof(Vertex);
        size_t number = 0;
        for (const Draw& draw : draws_.as<Draw>()) {
            const Shape& shape = shapes_[number++ % shapes_.size()];
            layout_.push(commands, draw.object);
            vkCmdBindVertexBuffers2(commands, 0, 1, shape.vertices.pointer(), &offset, nullptr, &stride);
            vkCmdBindIndexBuffer(commands, shape.indices, 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(commands, draw.counts.indexCount, 1, 0, 0, 0);
        }
    }

    GraphicsInfo pipelineInfo() const {
        GraphicsInfo info = opaque(kObjectVert, kLitFrag);
        info.dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
        return info;
    }

    std::vector<Shape> shapes_;
    Buffer draws_;
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    Pipeline pipeline_{device_, layout_, pipelineInfo()};
    std::optional<GeneratedCommands> generated_;
};

} // namespace

std::vector<Benchmark> generatedBenchmarks() {
    return {framesOf<ManyDraws>("draws-recorded", "modern",
                                "50,000 tiny draws that each push constants and bind buffers", false),
            framesWith(generatedCommandExtensions(),
                       framesOf<ManyDraws>("draws-generated", "modern", "the same draws, as device-generated commands",
                                           true))};
}

} // namespace scoria::bench
