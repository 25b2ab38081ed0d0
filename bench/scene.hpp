// What a benchmark scene is, and what most scenes share. Scenes use Vulkan in ordinary ways.
#pragma once

#include "common/mesh.hpp"
#include "common/texture.hpp"

#include <memory>
#include <stdexcept>

namespace scoria::bench {

using namespace harness;

constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
constexpr VkClearColorValue kSky{{0.45F, 0.58F, 0.75F, 1}};
constexpr VkDescriptorType kUniforms = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
constexpr VkDescriptorType kTexture = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr SamplerInfo kClampedBilinear{VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_NEAREST,
                                       VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};

/// Thrown by a scene that needs what the driver lacks.
struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Setup {
    const Device& device;
    VkExtent2D extent;
    /// Multiplies the number of triangles, draws or elements.
    float scale = 1;

    /// `amount` at this scale, and at least 1.
    uint32_t scaled(uint32_t amount) const;
    /// The side of a square grid that has `side` × `side` cells at scale 1, and at least 2.
    uint32_t scaledSide(uint32_t side) const;
    /// A power of two that suits the extent: 512 at 1080p.
    uint32_t textureSize() const;
};

/// The work of a frame that does little but fetch vertices.
struct FetchLoad {
    uint64_t vertices = 0;
    uint64_t bytes = 0;
};

class Scene {
public:
    virtual ~Scene() = default;

    /// Records one frame. What it draws depends on `seconds` alone.
    virtual void record(VkCommandBuffer commands, float seconds) = 0;
    /// The result of the last frame.
    virtual Picture picture() = 0;
    /// Any result of the last frame that the picture shows only roughly.
    virtual std::span<const std::byte> exactResult() const { return {}; }
    virtual FetchLoad fetchLoad() const { return {}; }
    /// Of a frame that does little else.
    virtual uint64_t multiplyAdds() const { return 0; }
};

using SceneFactory = std::function<std::unique_ptr<Scene>(const Setup&)>;

/// A scene that ends in an 8-bit colour image.
class DrawnScene : public Scene {
public:
    DrawnScene(const Device& device, VkExtent2D extent) : device_(device), output_(device, {extent}) {}
    Picture picture() override { return {output_.extent().width, output_.extent().height, output_.read<Rgba8>()}; }

protected:
    const Device& device_;
    Image output_;
};

/// The uniform block of shaders/frame.glsl.
struct Frame {
    mat4 worldToClip;
    mat4 worldToShadow;
    vec4 eyeAndSeconds;
    vec4 toSun;
};

/// The push constants of shaders/object.vert.
struct Object {
    mat4 objectToWorld{1};
    vec4 tint{1};
    vec2 uvScale{1};
};

/// An object of the given size, turned at random.
Object placeObject(vec3 position, float size, Random& random);

/// A 3D scene under a sun, seen by a camera that circles the origin.
class WorldScene : public DrawnScene {
public:
    WorldScene(const Setup& setup, float cameraDistance, float cameraHeight,
               VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT);

protected:
    void moveCamera(float seconds);
    /// Begins to draw into `color`, with the depth buffer, both cleared.
    void beginPass(VkCommandBuffer commands, Image& color, Image* resolve = nullptr, std::span<Image> moreColors = {});
    /// Depth-tested, with back faces culled.
    GraphicsInfo opaque(Spirv vertex, Spirv fragment, VertexInput input = vertexLayout()) const;

    Buffer frame_;

private:
    Image depth_;
    float cameraDistance_;
    float cameraHeight_;
};

/// A few hundred objects in no order, on a floor that runs behind the camera.
class Props {
public:
    explicit Props(const Setup& setup);
    /// Objects take turns at using `materials`.
    void draw(VkCommandBuffer commands, const Layout& layout, std::span<const VkDescriptorSet> materials) const;

private:
    std::vector<MeshBuffers> shapes_;
    MeshBuffers floor_;
    std::vector<Object> objects_;
};

/// Colour, normal and occlusion-roughness-metal maps, for shaders/pbr.frag.
struct Material {
    Material(const Device& device, uint32_t size, uint32_t seed);
    /// `layout` has a uniform buffer and three textures.
    VkDescriptorSet createSet(Layout& layout, const Buffer& frame) const;

    Image color;
    Image normal;
    Image surface;
    Owned<VkSampler> sampler;
};

/// A square matrix whose elements are sums of `size` products of numbers from -1 to 1, in grey.
Picture pictureOfProduct(std::span<const float> product, uint32_t size);

/// A place in a thick ring around the origin.
vec3 inBelt(Random& random);

/// Tiles with darker joints, as an sRGB texture.
Image paintTiles(const Device& device, uint32_t size, uint32_t seed = 0);

} // namespace scoria::bench
