// Geometry cut into meshlets, which a task shader culls and a mesh shader draws.
#include "measure.hpp"

#include "lit.frag.h"
#include "meshlets.mesh.h"
#include "meshlets.task.h"

namespace scoria::bench {
namespace {

/// As in shaders/meshlets.glsl.
struct Meshlet {
    vec3 centre;
    float radius;
    uint32_t firstVertex;
    uint32_t vertexCount;
    uint32_t firstTriangle;
    uint32_t triangleCount;
};

/// A knot in patches of 7 × 7 quads, which have 64 vertices and 98 triangles.
struct Knot {
    static constexpr uint32_t kSide = 7;
    static constexpr uint32_t kColumns = 24 * kSide;
    static constexpr uint32_t kRows = 4 * kSide;

    Knot() {
        for (uint32_t row = 0; row < kRows; row += kSide) {
            for (uint32_t column = 0; column < kColumns; column += kSide) {
                addPatch(row * (kColumns + 1) + column);
            }
        }
    }

    void addPatch(uint32_t corner) {
        // Every patch has the triangles of any grid of its size.
        const std::vector<uint32_t> indices = tessellate(plane, kSide, kSide).indices;
        Meshlet meshlet{mesh.vertices[corner + kSide / 2 * (kColumns + 2)].position,
                        0,
                        count(vertexNumbers),
                        (kSide + 1) * (kSide + 1),
                        count(triangles),
                        count(indices) / 3};
        for (uint32_t local = 0; local < meshlet.vertexCount; ++local) {
            const uint32_t number =
                vertexNumbers.emplace_back(corner + local / (kSide + 1) * (kColumns + 1) + local % (kSide + 1));
            meshlet.radius = std::max(meshlet.radius, glm::distance(meshlet.centre, mesh.vertices[number].position));
        }
        for (size_t first = 0; first < indices.size(); first += 3) {
            triangles.push_back(indices[first] | indices[first + 1] << 8 | indices[first + 2] << 16);
        }
        meshlets.push_back(meshlet);
    }

    Mesh mesh = tessellate(trefoil, kColumns, kRows);
    std::vector<Meshlet> meshlets;
    std::vector<uint32_t> vertexNumbers;
    std::vector<uint32_t> triangles;
};

class Meshlets final : public WorldScene {
public:
    explicit Meshlets(const Setup& setup) : Meshlets(setup, Knot()) {}

    void record(VkCommandBuffer commands, float seconds) override {
        moveCamera(seconds);
        beginPass(commands, output_);
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        drawMeshTasks_(commands, (count(meshlets_.as<Meshlet>()) + kTaskSize - 1) / kTaskSize,
                       count(instances_.as<vec4>()), 1);
        vkCmdEndRendering(commands);
    }

private:
    static constexpr uint32_t kTaskSize = 32;

    Meshlets(const Setup& setup, const Knot& knot)
        : WorldScene(setup, 15, 9), meshlets_(device_, knot.meshlets), instances_(device_, scatter(setup.scaled(106))),
          vertices_(device_, knot.mesh.vertices), vertexNumbers_(device_, knot.vertexNumbers),
          triangles_(device_, knot.triangles) {}

    /// Fewer knots are larger, and so fill as much of the picture.
    static std::vector<vec4> scatter(uint32_t instanceCount) {
        Random random(5);
        std::vector<vec4> instances(instanceCount);
        for (vec4& instance : instances) {
            instance = vec4(inBelt(random), 13 / std::sqrt(static_cast<float>(instanceCount + 4)));
        }
        return instances;
    }

    GraphicsInfo pipelineInfo() const {
        GraphicsInfo info = opaque({}, kLitFrag, {});
        info.task = kMeshletsTask;
        info.mesh = kMeshletsMesh;
        return info;
    }

    Buffer meshlets_;
    Buffer instances_;
    Buffer vertices_;
    Buffer vertexNumbers_;
    Buffer triangles_;
    Layout layout_{device_, {kUniforms, kStorage, kStorage, kStorage, kStorage, kStorage}};
    VkDescriptorSet set_ = layout_.createSet({frame_, meshlets_, instances_, vertices_, vertexNumbers_, triangles_});
    Pipeline pipeline_{device_, layout_, pipelineInfo()};
    PFN_vkCmdDrawMeshTasksEXT drawMeshTasks_ = device_.function<PFN_vkCmdDrawMeshTasksEXT>("vkCmdDrawMeshTasksEXT");
};

} // namespace

std::vector<Benchmark> meshletBenchmarks() {
    const Extension meshShader{
        VK_EXT_MESH_SHADER_EXTENSION_NAME,
        VkPhysicalDeviceMeshShaderFeaturesEXT{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                              .taskShader = VK_TRUE,
                                              .meshShader = VK_TRUE}};
    return {framesWith({meshShader},
                       framesOf<Meshlets>("meshlets", "modern",
                                          "a million lit triangles in 10,000 meshlets, culled by a task shader"))};
}

} // namespace scoria::bench
