// Shows what a vertex shader was given. Every vertex is drawn as a point on one pixel, whose fragment shader adds the
// vertex's inputs to a list, so the list has an entry for each point however often the driver shades a vertex.
#pragma once

#include "support/gpu.hpp"

#include <compare>

namespace scoria::test {

struct Fetched {
    /// Draws count from 0, in the order of Probe::nextDraw.
    uint32_t draw;
    uint32_t instanceIndex;
    uint32_t vertexIndex;
    /// The bits of each component of each input.
    std::vector<uint32_t> words;

    auto operator<=>(const Fetched&) const = default;
};

using Floats = std::vector<float>;
using Words = std::vector<uint32_t>;
using Recorder = std::function<void(VkCommandBuffer)>;

class Probe {
public:
    /// `inputs` are the GLSL types of locations 0, 1, 2 and so on: 32-bit scalars and vectors.
    Probe(const Gpu& gpu, const std::vector<std::string>& inputs);

    GraphicsInfo state(const VertexInput& input, const std::vector<VkDynamicState>& dynamic = {}) const;
    Pipeline pipeline(const VertexInput& input, const std::vector<VkDynamicState>& dynamic = {}) const;
    const Layout& layout() const { return layout_; }

    /// Call it before each draw, unless the draw is one of the two below.
    void nextDraw(VkCommandBuffer commands);
    void draw(VkCommandBuffer commands, uint32_t vertexCount, uint32_t instanceCount = 1, uint32_t firstVertex = 0,
              uint32_t firstInstance = 0);
    void drawIndexed(VkCommandBuffer commands, uint32_t indexCount, uint32_t firstIndex = 0, int32_t vertexOffset = 0);

    /// Records one pass, and gives its points in sorted order.
    std::vector<Fetched> run(const Recorder& record);
    /// The same, reduced to the inputs or to gl_VertexIndex.
    Floats floats(const Recorder& record);
    Words vertexIndices(const Recorder& record);

private:
    const Gpu& gpu_;
    std::vector<std::string> inputs_;
    uint32_t wordCount_;
    uint32_t drawCount_ = 0;
    Image target_;
    Buffer list_;
    Layout layout_;
    VkDescriptorSet set_;
};

/// One R32_SFLOAT attribute for each stride, each at the start of a per-vertex binding of its own.
VertexInput floatBindings(const std::vector<uint32_t>& strides);

} // namespace scoria::test
