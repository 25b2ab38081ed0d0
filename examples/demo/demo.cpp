// Renders a glowing knot among a spiral of stones, with instancing, mipmaps, a shadow map and multisampling.
#include "common/mesh.hpp"
#include "common/texture.hpp"
#include "example_main.hpp"

#include "object.frag.h"
#include "object.vert.h"

namespace {

using namespace scoria::harness;

constexpr const char* kUsage = R"(usage: scoria-demo OUTPUT.png | --help | --version
Renders the demo scene on the driver that the Vulkan loader finds.
)";

constexpr VkExtent2D kExtent{1280, 720};
constexpr VkFormat kColorFormat = VK_FORMAT_R8G8B8A8_SRGB;
constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
constexpr VkSampleCountFlagBits kSamples = VK_SAMPLE_COUNT_4_BIT;
constexpr uint32_t kStoneCount = 420;
constexpr vec3 kEye{0, 5.2F, 12.5F};
constexpr vec4 kHaze{0.018F, 0.022F, 0.04F, 1};

struct Instance {
    mat4 objectToWorld;
    vec4 tintAndGlow;
    vec2 uvScale;
};

struct Frame {
    mat4 worldToShadow;
    vec4 eye;
    vec4 toSun;
    vec4 haze;
};

enum InstanceIndex : uint32_t { kFloor, kKnot, kFirstStone };

mat4 place(vec3 position, float size, float radians = 0, vec3 axis = {0, 1, 0}) {
    return glm::scale(glm::rotate(glm::translate(mat4(1), position), radians, axis), vec3(size));
}

std::vector<Instance> arrange() {
    std::vector<Instance> instances{
        {place(vec3(0), 60), {0.16F, 0.16F, 0.19F, 0}, {20, 20}},
        {place({0, 2.5F, 0}, 2.4F, 1.25F, {1, 0.25F, 0}), {0.05F, 0.045F, 0.05F, 1}, {7, 1}}};
    Random random(1);
    for (uint32_t stone = 0; stone < kStoneCount; ++stone) {
        // Seeds in a sunflower: each is turned from the last by the golden angle.
        const auto number = static_cast<float>(stone + 18);
        const float distance = 0.62F * std::sqrt(number);
        const float radius = 0.3F + 0.13F * std::sin(distance * 1.1F + 2.4F) + random.between(0, 0.04F);
        const vec3 tint = palette(distance * 0.055F - 0.2F + random.between(0, 0.05F));
        const vec3 centre = onCircle(distance, number * 2.399963F, radius);
        instances.push_back({place(centre, radius, number, {1, 2, 3}), vec4(tint * tint, 0), {1, 0.5F}});
    }
    return instances;
}

vec4 paintRock(vec2 uv) {
    const float crack = 1 - glm::smoothstep(0.0F, 0.035F, std::abs(noise(uv, 5) - 0.5F));
    return {vec3(0.68F + 0.4F * noise(uv, 16) - 0.25F * crack), crack};
}

VertexInput instancedLayout() {
    VertexInput input = vertexLayout();
    input.bindings.push_back({1, sizeof(Instance), VK_VERTEX_INPUT_RATE_INSTANCE});
    for (uint32_t column = 0; column < 4; ++column) {
        input.attributes.push_back({3 + column, 1, VK_FORMAT_R32G32B32A32_SFLOAT, column * uint32_t{sizeof(vec4)}});
    }
    input.attributes.push_back({7, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Instance, tintAndGlow)});
    input.attributes.push_back({8, 1, VK_FORMAT_R32G32_SFLOAT, offsetof(Instance, uvScale)});
    return input;
}

class Demo {
public:
    Picture render() {
        std::printf("Rendering on %s\n", device_.properties().deviceName);
        device_.run([&](VkCommandBuffer commands) {
            beginRendering(commands, {.depth = &shadowMap_});
            drawObjects(commands, shadowPipeline_, worldToShadow_);
            vkCmdEndRendering(commands);
            shadowMap_.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);

            beginRendering(commands, {.color = &samples_,
                                      .depth = &depth_,
                                      .resolve = &output_,
                                      .clearColor = {{kHaze.r, kHaze.g, kHaze.b, kHaze.a}}});
            layout_.bind(commands, set_);
            drawObjects(commands, colorPipeline_, perspectiveCamera(kEye, {0, 1.3F, 0}, kExtent, 36));
            vkCmdEndRendering(commands);
        });
        return {kExtent.width, kExtent.height, output_.read<Rgba8>()};
    }

private:
    void drawObjects(VkCommandBuffer commands, const Pipeline& pipeline, const mat4& worldToClip) const {
        pipeline.bind(commands);
        layout_.push(commands, worldToClip);
        bindVertexBuffer(commands, 1, instances_);
        knot_.draw(commands, 1, kKnot);
        stone_.draw(commands, kStoneCount, kFirstStone);
        floor_.draw(commands, 1, kFloor);
    }

    Device device_;
    vec3 toSun_ = glm::normalize(vec3(-0.8F, 0.62F, 0.15F));
    mat4 worldToShadow_ = sunCamera(toSun_, 18);
    MeshBuffers floor_{device_, tessellate(plane, 1, 1)};
    MeshBuffers knot_{device_, tessellate(trefoil, 320, 40)};
    MeshBuffers stone_{device_, tessellate(sphere, 32, 16)};
    Buffer instances_{device_, arrange()};
    Buffer frame_{device_, std::vector<Frame>{{worldToShadow_, vec4(kEye, 1), vec4(toSun_, 0), kHaze}}};
    Image rock_ = paintTexture(device_, 512, VK_FORMAT_R8G8B8A8_SRGB, paintRock);
    Image shadowMap_{device_, {{2048, 2048}, kDepthFormat, kDepthUsage}};
    Image samples_{device_, {kExtent, kColorFormat, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, 1, kSamples}};
    Image depth_{device_, {kExtent, kDepthFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, 1, kSamples}};
    Image output_{device_, {kExtent, kColorFormat}};
    Owned<VkSampler> trilinear_ = createSampler(device_);
    Owned<VkSampler> shadowSampler_ =
        createSampler(device_, {.addressMode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, .compare = true});
    Layout layout_{device_,
                   {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                    VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}};
    VkDescriptorSet set_ = layout_.createSet({frame_, {rock_, trilinear_}, {shadowMap_, shadowSampler_}});
    Pipeline shadowPipeline_{device_, layout_,
                             GraphicsInfo{.vertex = kObjectVert,
                                          .input = instancedLayout(),
                                          .depthBiasSlope = 3,
                                          .colorFormat = VK_FORMAT_UNDEFINED,
                                          .depthFormat = kDepthFormat}};
    Pipeline colorPipeline_{device_, layout_,
                            GraphicsInfo{.vertex = kObjectVert,
                                         .fragment = kObjectFrag,
                                         .input = instancedLayout(),
                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                         .samples = kSamples,
                                         .colorFormat = kColorFormat,
                                         .depthFormat = kDepthFormat}};
};

} // namespace

int main(int argumentCount, char** arguments) {
    return renderToFile("scoria-demo", kUsage, argumentCount, arguments, [] { return Demo().render(); });
}
