// Small draws that each have another vertex layout than the one before, set by pipelines or by commands.
#include "encoded_vertices.hpp"
#include "measure.hpp"

#include "lit.frag.h"
#include "object.vert.h"

namespace scoria::bench {
namespace {

enum class LayoutSource { Pipelines, Commands };

class ChangingLayouts final : public WorldScene {
public:
    ChangingLayouts(const Setup& setup, LayoutSource source)
        : WorldScene(setup, 17, 11), source_(source), objects_(setup.scaled(10000)) {
        const std::vector<VkFormat> formats[] = {
            {VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32_SFLOAT},
            {VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_A2B10G10R10_SNORM_PACK32, VK_FORMAT_R16G16_SFLOAT},
            {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R8G8B8A8_SNORM, VK_FORMAT_R16G16_UNORM},
            {VK_FORMAT_R16G16B16A16_SNORM, VK_FORMAT_R16G16B16A16_SNORM, VK_FORMAT_R32G32_SFLOAT}};
        for (const Arrangement arrangement : {Arrangement::Interleaved, Arrangement::Planar}) {
            for (const std::vector<VkFormat>& each : formats) {
                addVariant(each, arrangement);
            }
        }
        if (source == LayoutSource::Commands) {
            GraphicsInfo info = opaque(kObjectVert, kLitFrag, {});
            info.dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
            pipelines_.emplace_back(device_, layout_, info);
        }
        Random random(10);
        for (Object& object : objects_) {
            const vec3 position{random.between(-11, 11), random.between(-2, 2), random.between(-11, 11)};
            object = placeObject(position, 0.15F, random);
        }
    }

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipelines_[0].bind(commands);
        layout_.bind(commands, set_);
        vkCmdBindIndexBuffer(commands, indices_, 0, VK_INDEX_TYPE_UINT32);
        for (size_t number = 0; number < objects_.size(); ++number) {
            const size_t variant = number % vertices_.size();
            if (source_ == LayoutSource::Commands) {
                inputs_[variant].set(commands);
            } else {
                pipelines_[variant].bind(commands);
            }
            vertices_[variant].bind(commands);
            layout_.push(commands, objects_[number]);
            vkCmdDrawIndexed(commands, count(mesh_.indices), 1, 0, 0, 0);
        }
        vkCmdEndRendering(commands);
    }

private:
    void addVariant(const std::vector<VkFormat>& formats, Arrangement arrangement) {
        const auto attribute = [&](uint32_t index, uint32_t location) {
            const Vertex& vertex = mesh_.vertices[index];
            return std::array{vec4(vertex.position, 1), vec4(vertex.normal, 0), vec4(vertex.uv, 0, 0)}[location];
        };
        vertices_.emplace_back(device_, formats, arrangement, count(mesh_.vertices), attribute);
        if (source_ == LayoutSource::Commands) {
            inputs_.emplace_back(device_, vertices_.back().input());
        } else {
            pipelines_.emplace_back(device_, layout_, opaque(kObjectVert, kLitFrag, vertices_.back().input()));
        }
    }

    LayoutSource source_;
    std::vector<Object> objects_;
    Mesh mesh_ = tessellate(sphere, 6, 3);
    Buffer indices_{device_, mesh_.indices};
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    std::vector<EncodedVertices> vertices_;
    std::vector<DynamicVertexInput> inputs_;
    std::vector<Pipeline> pipelines_;
};

} // namespace

std::vector<Benchmark> layoutBenchmarks() {
    return {framesOf<ChangingLayouts>("layouts-static", "layouts",
                                      "10,000 draws that cycle through eight vertex layouts, by pipelines",
                                      LayoutSource::Pipelines),
            framesOf<ChangingLayouts>("layouts-dynamic", "layouts", "the same, by vkCmdSetVertexInputEXT",
                                      LayoutSource::Commands)};
}

} // namespace scoria::bench
