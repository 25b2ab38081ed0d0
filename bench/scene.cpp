#include "scene.hpp"

#include <algorithm>
#include <bit>

namespace scoria::bench {
namespace {

constexpr float kPropsRadius = 16;

/// 1 on a tile, falling to 0 in the joints.
float tileHeight(vec2 uv) {
    const vec2 fromCentre = glm::abs(glm::fract(uv * 4.0F) - 0.5F);
    return 1 - glm::smoothstep(0.42F, 0.49F, std::max(fromCentre.x, fromCentre.y));
}

vec4 paintNormal(vec2 uv, uint32_t seed) {
    constexpr float kStep = 0.004F;
    const auto height = [&](vec2 place) { return tileHeight(place) + noise(place, 12 + seed, 2); };
    const float here = height(uv);
    const vec3 normal(here - height(uv + vec2(kStep, 0)), here - height(uv + vec2(0, kStep)), 0.6F);
    return {glm::normalize(normal) * 0.5F + 0.5F, 1};
}

vec4 paintSurface(vec2 uv, uint32_t seed) {
    const float metal = seed % 2 == 1 ? tileHeight(uv) : 0;
    return {0.5F + 0.5F * tileHeight(uv), 0.2F + 0.6F * noise(uv, 6 + seed, 2), metal, 1};
}

} // namespace

uint32_t Setup::scaled(uint32_t amount) const {
    return std::max(1U, static_cast<uint32_t>(std::lround(static_cast<float>(amount) * scale)));
}

uint32_t Setup::scaledSide(uint32_t side) const {
    return std::max(2U, static_cast<uint32_t>(std::lround(static_cast<float>(side) * std::sqrt(scale))));
}

uint32_t Setup::textureSize() const {
    return std::bit_floor(std::clamp(extent.height / 2, 32U, 1024U));
}

Object placeObject(vec3 position, float size, Random& random) {
    const vec3 axis{random.between(-1, 1), 1, random.between(-1, 1)};
    const mat4 turned = glm::rotate(glm::translate(mat4(1), position), random.between(0, kTurn), axis);
    return {glm::scale(turned, vec3(size)), vec4(palette(random.between(0, 1)), 1)};
}

WorldScene::WorldScene(const Setup& setup, float cameraDistance, float cameraHeight, VkSampleCountFlagBits samples)
    : DrawnScene(setup.device, setup.extent), frame_(device_, sizeof(Frame)),
      depth_(device_, {setup.extent, kDepthFormat, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, 1, samples}),
      cameraDistance_(cameraDistance), cameraHeight_(cameraHeight) {}

void WorldScene::moveCamera(float seconds) {
    const vec3 eye = onCircle(cameraDistance_, 1 + 0.5F * seconds, cameraHeight_);
    const vec3 toSun = glm::normalize(onCircle(1, 0.1F * seconds, 1.1F));
    frame_.as<Frame>()[0] = {perspectiveCamera(eye, vec3(0), output_.extent()), sunCamera(toSun, kPropsRadius + 3),
                             vec4(eye, seconds), vec4(toSun, 0)};
}

void WorldScene::beginPass(VkCommandBuffer commands, Image& color, Image* resolve, std::span<Image> moreColors) {
    beginRendering(commands, {.color = &color,
                              .depth = &depth_,
                              .resolve = resolve,
                              .clearColor = kSky,
                              .depthStore = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                              .moreColors = moreColors});
}

GraphicsInfo WorldScene::opaque(Spirv vertex, Spirv fragment, VertexInput input) const {
    return {.vertex = vertex,
            .fragment = fragment,
            .input = std::move(input),
            .cullMode = VK_CULL_MODE_BACK_BIT,
            .samples = depth_.info().samples,
            .depthFormat = kDepthFormat};
}

Props::Props(const Setup& setup) : floor_(setup.device, tessellate(plane, 1, 1)) {
    shapes_.emplace_back(setup.device, tessellate(sphere, 32, 16));
    shapes_.emplace_back(setup.device, tessellate(torus, 40, 16));
    shapes_.emplace_back(setup.device, tessellate(trefoil, 96, 12));
    Random random(2);
    objects_.resize(setup.scaled(300) + shapes_.size());
    for (Object& object : objects_) {
        const float distance = kPropsRadius * std::sqrt(random.between(0, 1));
        const float radians = random.between(0, kTurn);
        const float size = random.between(0.5F, 1.1F);
        object = placeObject(onCircle(distance, radians, random.between(0.6F, 2)), size, random);
        object.uvScale = {3, 1};
    }
}

void Props::draw(VkCommandBuffer commands, const Layout& layout, std::span<const VkDescriptorSet> materials) const {
    const auto drawOne = [&](size_t number, const Object& object, const MeshBuffers& mesh) {
        if (number == 0 || materials.size() > 1) {
            layout.bind(commands, materials[number % materials.size()]);
        }
        layout.push(commands, object);
        mesh.draw(commands);
    };
    drawOne(0, {glm::scale(mat4(1), vec3(100)), vec4(0.8F, 0.8F, 0.8F, 1), vec2(40)}, floor_);
    for (size_t number = 0; number < objects_.size(); ++number) {
        drawOne(number + 1, objects_[number], shapes_[number % shapes_.size()]);
    }
}

Material::Material(const Device& device, uint32_t size, uint32_t seed)
    : color(paintTiles(device, size, seed)),
      normal(paintTexture(device, size, VK_FORMAT_R8G8B8A8_UNORM, [=](vec2 uv) { return paintNormal(uv, seed); })),
      surface(paintTexture(device, size, VK_FORMAT_R8G8B8A8_UNORM, [=](vec2 uv) { return paintSurface(uv, seed); })),
      sampler(createSampler(device)) {}

VkDescriptorSet Material::createSet(Layout& layout, const Buffer& frame) const {
    return layout.createSet({frame, {color, sampler}, {normal, sampler}, {surface, sampler}});
}

Picture pictureOfProduct(std::span<const float> product, uint32_t size) {
    Picture picture{size, size, {}};
    const float contrast = 128 / std::sqrt(static_cast<float>(size));
    for (const float element : product) {
        const auto grey = static_cast<uint8_t>(glm::clamp(128 + contrast * element, 0.0F, 255.0F));
        picture.pixels.push_back({grey, grey, grey, 255});
    }
    return picture;
}

vec3 inBelt(Random& random) {
    const float distance = random.between(2, 14);
    const float radians = random.between(0, kTurn);
    return onCircle(distance, radians, random.between(-2, 2));
}

Image paintTiles(const Device& device, uint32_t size, uint32_t seed) {
    return paintTexture(device, size, VK_FORMAT_R8G8B8A8_SRGB, [=](vec2 uv) {
        return vec4(vec3(0.45F + 0.25F * tileHeight(uv) + 0.35F * noise(uv, 8 + seed, 3)), 1);
    });
}

} // namespace scoria::bench
