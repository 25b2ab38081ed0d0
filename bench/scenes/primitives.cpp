// Scenes of flat colours, whose cost is in the kind and the shape of their primitives.
#include "measure.hpp"

#include "color.frag.h"
#include "colored.vert.h"

#include <glm/packing.hpp>

namespace scoria::bench {
namespace {

struct ColoredVertex {
    vec3 position;
    uint32_t color;
};

using Vertices = std::vector<ColoredVertex>;

VertexInput coloredLayout() {
    return {.bindings = {{0, sizeof(ColoredVertex), VK_VERTEX_INPUT_RATE_VERTEX}},
            .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(ColoredVertex, position)},
                           {1, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(ColoredVertex, color)}}};
}

vec3 inBox(Random& random, vec3 reach) {
    return reach * vec3{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
}

ColoredVertex colored(vec3 position, float hue, float alpha = 1) {
    return {position, glm::packUnorm4x8(vec4(palette(hue), alpha))};
}

/// In no order.
Vertices galaxy(const Setup& setup, Random& random) {
    Vertices stars(setup.scaled(1'000'000));
    for (ColoredVertex& star : stars) {
        const float radius = random.between(0, 1);
        const float arm = random.bits() % 2 == 0 ? 0 : kTurn / 2;
        star = colored(onCircle(radius, arm + 5 * radius, 0) + inBox(random, vec3(0.2F)), radius);
    }
    return stars;
}

/// Strands of hair, in pieces about ten pixels long.
Vertices strands(const Setup& setup, Random& random) {
    constexpr uint32_t kPieces = 50;
    Vertices ends;
    for (uint32_t strand = 0; strand < setup.scaled(200'000 / kPieces); ++strand) {
        vec3 point = inBox(random, {1.2F, 0.6F, 1.2F});
        vec3 heading = inBox(random, vec3(1));
        for (uint32_t piece = 0; piece < kPieces; ++piece) {
            ends.push_back(colored(point, point.y));
            heading = glm::normalize(heading + inBox(random, vec3(0.3F)));
            point += 0.02F * heading;
            ends.push_back(colored(point, point.y));
        }
    }
    return ends;
}

/// Lines, or with a third corner slivers about two pixels wide, from one corner of the view to the opposite one.
Vertices diagonals(const Setup& setup, Random& random, bool areTriangles) {
    Vertices corners;
    for (uint32_t i = 0; i < setup.scaled(5000); ++i) {
        const float side = i % 2 == 0 ? 1 : -1;
        const float hue = random.between(0, 1);
        corners.push_back(colored(vec3(-side, -0.6F, 0) + inBox(random, vec3(0.4F)), hue));
        corners.push_back(colored(vec3(side, 0.6F, 0) + inBox(random, vec3(0.4F)), hue + 0.2F));
        if (areTriangles) {
            corners.push_back(colored(corners.back().position + vec3(0, 0.004F, 0), hue));
        }
    }
    return corners;
}

Vertices longLines(const Setup& setup, Random& random) {
    return diagonals(setup, random, false);
}

Vertices slivers(const Setup& setup, Random& random) {
    return diagonals(setup, random, true);
}

/// Small triangles, each with a corner or two in front of the near plane of Loose's camera.
Vertices shards(const Setup& setup, Random& random) {
    Vertices corners;
    for (uint32_t i = 0; i < setup.scaled(200'000); ++i) {
        const vec3 center = inBox(random, {0.8F, 0.45F, 0}) + vec3(0, 0, 1.5F);
        const float hue = random.between(0, 1);
        for (const float depth : {-0.004F, 0.004F, i % 2 == 0 ? 0.003F : -0.003F}) {
            corners.push_back(colored(center + inBox(random, {0.005F, 0.005F, 0}) + vec3(0, 0, depth), hue));
        }
    }
    return corners;
}

/// One depth-tested draw of vertices that share nothing.
class Loose final : public DrawnScene {
public:
    Loose(const Setup& setup, VkPrimitiveTopology topology, Vertices (*make)(const Setup&, Random&))
        : DrawnScene(setup.device, setup.extent),
          depth_(device_, {setup.extent, kDepthFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT}),
          vertices_(device_, make(setup, random_)), pipeline_(device_, layout_,
                                                              GraphicsInfo{.vertex = kColoredVert,
                                                                           .fragment = kColorFrag,
                                                                           .input = coloredLayout(),
                                                                           .topology = topology,
                                                                           .depthFormat = kDepthFormat}) {}

    void record(VkCommandBuffer commands, float seconds) override {
        // It looks down the Z axis from 2.5, with the near plane at 1.5, and rolls.
        constexpr float kZoom = 2.1F;
        const float aspect = static_cast<float>(output_.extent().width) / static_cast<float>(output_.extent().height);
        const mat4 toClip({kZoom / aspect, 0, 0, 0}, {0, -kZoom, 0, 0}, {0, 0, -1.1F, -1}, {0, 0, 1.65F, 2.5F});
        beginRendering(commands, {.color = &output_, .depth = &depth_, .depthStore = VK_ATTACHMENT_STORE_OP_DONT_CARE});
        pipeline_.bind(commands);
        layout_.push(commands, glm::rotate(toClip, 0.1F * seconds, vec3(0, 0, 1)));
        bindVertexBuffer(commands, 0, vertices_);
        vkCmdDraw(commands, count(vertices_.as<ColoredVertex>()), 1, 0, 0);
        vkCmdEndRendering(commands);
    }

private:
    Random random_{12};
    Image depth_;
    Buffer vertices_;
    Layout layout_{device_};
    Pipeline pipeline_;
};

/// Vector graphics: a fan counts each outline's winding in the stencil, and a blended quad covers it and clears it.
class Paths final : public DrawnScene {
public:
    explicit Paths(const Setup& setup) : DrawnScene(setup.device, setup.extent), pathCount_(setup.scaled(600)) {}

    void record(VkCommandBuffer commands, float seconds) override {
        beginRendering(commands, {.color = &output_,
                                  .depth = &stencil_,
                                  .clearColor = kSky,
                                  .depthStore = VK_ATTACHMENT_STORE_OP_DONT_CARE});
        layout_.push(commands, glm::rotate(mat4(1), 0.1F * seconds, vec3(0, 0, 1)));
        bindVertexBuffer(commands, 0, vertices_);
        for (uint32_t path = 0; path < pathCount_; ++path) {
            windPipeline_.bind(commands);
            vkCmdDraw(commands, kCorners, 1, path * (kCorners + 4), 0);
            coverPipeline_.bind(commands);
            vkCmdDraw(commands, 4, 1, path * (kCorners + 4) + kCorners, 0);
        }
        vkCmdEndRendering(commands);
    }

private:
    static constexpr uint32_t kCorners = 48;
    static constexpr VkFormat kFormat = VK_FORMAT_D32_SFLOAT_S8_UINT;

    Vertices outlines() const {
        Random random(13);
        Vertices corners;
        for (uint32_t path = 0; path < pathCount_; ++path) {
            const vec3 center = inBox(random, {0.9F, 0.9F, 0});
            const vec2 reach = random.between(0.03F, 0.12F) * vec2(1, 1.8F);
            const float hue = random.between(0, 1);
            for (uint32_t corner = 0; corner < kCorners; ++corner) {
                const float radians = kTurn * static_cast<float>(corner) / kCorners;
                const float radius = 0.7F + 0.3F * std::cos(static_cast<float>(3 + path % 4) * radians);
                corners.push_back({center + vec3(radius * reach * vec2(std::cos(radians), std::sin(radians)), 0), 0});
            }
            for (const vec2 corner : {vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, 1)}) {
                corners.push_back(colored(center + vec3(corner * reach, 0), hue + 0.1F * corner.y, 0.7F));
            }
        }
        return corners;
    }

    static GraphicsInfo fans(VkStencilOp passOp, VkCompareOp test, const VkPipelineColorBlendAttachmentState& blend) {
        return {.vertex = kColoredVert,
                .fragment = kColorFrag,
                .input = coloredLayout(),
                .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
                .depthFormat = kFormat,
                .depthCompare = VK_COMPARE_OP_ALWAYS,
                .depthWrite = false,
                .stencil = VkStencilOpState{VK_STENCIL_OP_KEEP, passOp, VK_STENCIL_OP_KEEP, test, 255, 255, 0},
                .blend = blend};
    }

    static GraphicsInfo windInfo() {
        GraphicsInfo info = fans(VK_STENCIL_OP_INCREMENT_AND_WRAP, VK_COMPARE_OP_ALWAYS, {});
        info.backStencil = fans(VK_STENCIL_OP_DECREMENT_AND_WRAP, VK_COMPARE_OP_ALWAYS, {}).stencil;
        return info;
    }

    uint32_t pathCount_;
    Image stencil_{device_, {output_.extent(), kFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT}};
    Buffer vertices_{device_, outlines()};
    Layout layout_{device_};
    Pipeline windPipeline_{device_, layout_, windInfo()};
    Pipeline coverPipeline_{device_, layout_,
                            fans(VK_STENCIL_OP_ZERO, VK_COMPARE_OP_NOT_EQUAL,
                                 blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA))};
};

} // namespace

std::vector<Benchmark> primitiveBenchmarks() {
    constexpr VkPrimitiveTopology kLines = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    constexpr VkPrimitiveTopology kTriangles = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    return {framesOf<Loose>("points", "features", "a million points of 2x2 pixels", VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                            galaxy),
            framesOf<Loose>("lines", "features", "200,000 short lines", kLines, strands),
            framesOf<Paths>("paths", "features", "600 translucent shapes, by stencil and cover"),
            framesOf<Loose>("long-lines", "cliffs", "5,000 long diagonal lines", kLines, longLines),
            framesOf<Loose>("slivers", "cliffs", "5,000 long thin triangles", kTriangles, slivers),
            framesOf<Loose>("near-plane", "cliffs", "200,000 triangles through the near plane", kTriangles, shards)};
}

} // namespace scoria::bench
