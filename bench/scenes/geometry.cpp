// Scenes whose cost is in vertices, triangles and draws.
#include "measure.hpp"

#include "lit.frag.h"
#include "object.vert.h"
#include "packed.vert.h"

#include <glm/gtc/packing.hpp>
#include <glm/packing.hpp>

namespace scoria::bench {
namespace {

class LargeMesh final : public WorldScene {
public:
    explicit LargeMesh(const Setup& setup)
        : WorldScene(setup, 1.2F, 1.6F),
          mesh_(device_, tessellate(rope, setup.scaledSide(2000), setup.scaledSide(250))) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        layout_.push(commands, Object{.tint = {0.85F, 0.5F, 0.25F, 1}});
        mesh_.draw(commands);
        vkCmdEndRendering(commands);
    }

private:
    static vec3 rope(vec2 uv) {
        const vec3 surface = trefoil(uv);
        const vec3 core = (surface + trefoil(uv + vec2(0, 0.5F))) / 2.0F;
        return glm::mix(core, surface, 1 + 0.08F * std::sin(kTurn * (40 * uv.x + 6 * uv.y)));
    }

    MeshBuffers mesh_;
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kLitFrag)};
};

class Instances final : public WorldScene {
public:
    explicit Instances(const Setup& setup)
        : WorldScene(setup, 17, 11), instanceCount_(setup.scaled(5000)), instances_(device_, scatter(instanceCount_)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        bindVertexBuffer(commands, 0, vertices_);
        bindVertexBuffer(commands, 1, instances_);
        vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(commands, count(indices_.as<uint16_t>()), instanceCount_, 0, 0, 0);
        vkCmdEndRendering(commands);
    }

private:
    static constexpr uint32_t kColumns = 12;
    static constexpr uint32_t kRows = 6;

    struct PackedVertex {
        glm::u16vec4 position;
        uint32_t normal;
    };

    struct Instance {
        vec4 positionAndSize;
        glm::u16vec4 rotation;
        uint32_t color;
    };

    static std::vector<PackedVertex> pack(const Mesh& mesh) {
        std::vector<PackedVertex> packed;
        for (const Vertex& vertex : mesh.vertices) {
            packed.push_back({glm::u16vec4(glm::packSnorm<int16_t>(vec4(vertex.position, 1))),
                              glm::packSnorm3x10_1x2(vec4(vertex.normal, 0))});
        }
        return packed;
    }

    static std::vector<uint16_t> strips() {
        std::vector<uint16_t> indices;
        for (uint32_t row = 0; row < kRows; ++row) {
            for (uint32_t column = 0; column <= kColumns; ++column) {
                indices.push_back((row + 1) * (kColumns + 1) + column);
                indices.push_back(row * (kColumns + 1) + column);
            }
            indices.push_back(UINT16_MAX);
        }
        return indices;
    }

    static std::vector<Instance> scatter(uint32_t instanceCount) {
        Random random(3);
        std::vector<Instance> instances(instanceCount);
        for (Instance& instance : instances) {
            const vec4 rotation{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1), 0.5F};
            instance = {{inBelt(random), random.between(0.12F, 0.3F)},
                        glm::packHalf(glm::normalize(rotation)),
                        glm::packUnorm4x8(vec4(palette(random.between(0, 1)), 1))};
        }
        return instances;
    }

    GraphicsInfo pipelineInfo() const {
        GraphicsInfo info =
            opaque(kPackedVert, kLitFrag,
                   {.bindings = {{0, sizeof(PackedVertex), VK_VERTEX_INPUT_RATE_VERTEX},
                                 {1, sizeof(Instance), VK_VERTEX_INPUT_RATE_INSTANCE}},
                    .attributes = {{0, 0, VK_FORMAT_R16G16B16A16_SNORM, offsetof(PackedVertex, position)},
                                   {1, 0, VK_FORMAT_A2B10G10R10_SNORM_PACK32, offsetof(PackedVertex, normal)},
                                   {2, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Instance, positionAndSize)},
                                   {3, 1, VK_FORMAT_R16G16B16A16_SFLOAT, offsetof(Instance, rotation)},
                                   {4, 1, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Instance, color)}}});
        info.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
        info.primitiveRestart = true;
        return info;
    }

    uint32_t instanceCount_;
    Buffer instances_;
    Buffer vertices_{device_, pack(tessellate(torus, kColumns, kRows))};
    Buffer indices_{device_, strips()};
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    Pipeline pipeline_{device_, layout_, pipelineInfo()};
};

class TinyDraws final : public WorldScene {
public:
    explicit TinyDraws(const Setup& setup) : WorldScene(setup, 17, 11), objects_(setup.scaled(20000)) {
        Random random(4);
        for (uint32_t shape = 0; shape < 64; ++shape) {
            const vec3 stretch{1, random.between(0.5F, 1.5F), random.between(0.5F, 1)};
            shapes_.emplace_back(device_, tessellate([=](vec2 uv) { return sphere(uv) * stretch; }, 3 + shape % 3, 2));
        }
        for (Object& object : objects_) {
            object = placeObject(inBelt(random), 0.14F, random);
        }
    }

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        for (size_t number = 0; number < objects_.size(); ++number) {
            layout_.push(commands, objects_[number]);
            shapes_[number % shapes_.size()].draw(commands);
        }
        vkCmdEndRendering(commands);
    }

private:
    std::vector<MeshBuffers> shapes_;
    std::vector<Object> objects_;
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    Pipeline pipeline_{device_, layout_, opaque(kObjectVert, kLitFrag)};
};

} // namespace

std::vector<Benchmark> geometryBenchmarks() {
    return {framesOf<LargeMesh>("mesh", "scenes", "a lit mesh of a million triangles"),
            framesOf<Instances>("instances", "scenes", "5,000 instances with packed attributes and restart strips"),
            framesOf<TinyDraws>("draws", "scenes", "20,000 tiny draws that each rebind buffers")};
}

} // namespace scoria::bench
