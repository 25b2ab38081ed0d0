// Builds, updates and copies of acceleration structures, as ray queries see them.
#include "common/mesh.hpp"
#include "support/observation.hpp"
#include "support/ray_rig.hpp"

namespace scoria::test {
namespace {

using Hit = RayRig::Hit;
using glm::dvec3;

const vec3 kAlongZ = {0, 0, 1};
const Points kWide = {{-9, -9, 0}, {9, -9, 0}, {0, 9, 0}};

Points gridOfOrigins(uint32_t side, float reach) {
    Points origins;
    for (uint32_t i = 0; i < side * side; ++i) {
        const vec2 place = vec2(glm::uvec2(i % side, i / side)) / static_cast<float>(side - 1);
        origins.emplace_back((2.0F * place - 1.0F) * reach, -5);
    }
    return origins;
}

/// The distance and the number of the nearest triangle, by solving for each one in doubles.
std::pair<double, uint32_t> nearestOf(const Points& corners, dvec3 origin, dvec3 direction) {
    std::pair nearest(1e6, Hit::kNone);
    for (uint32_t i = 0; i < corners.size(); i += 3) {
        const dvec3 first = corners[i];
        const glm::dmat3 axes(dvec3(corners[i + 1]) - first, dvec3(corners[i + 2]) - first, -direction);
        const dvec3 found = glm::inverse(axes) * (origin - first);
        if (found.x >= 0 && found.y >= 0 && found.x + found.y <= 1 && found.z > 0) {
            nearest = std::min(nearest, {found.z, i / 3});
        }
    }
    return nearest;
}

/// `corners` has the triangles of each instance in turn, and in that those of each geometry.
void checkAgainstEveryTriangle(RayRig& rig, const Points& corners, uint32_t perInstance, uint32_t perGeometry) {
    const Points origins = gridOfOrigins(12, 1.3F);
    const vec3 direction = {0.031F, -0.017F, 1};
    const std::vector<Hit> hits = rig.query(origins, direction);
    CHECK(std::ranges::count(hits, Hit::kNone, &Hit::primitive) < 100);
    for (size_t i = 0; i < origins.size(); ++i) {
        const auto [t, number] = nearestOf(corners, origins[i], direction);
        const Hit hit = hits[i];
        CAPTURE(i);
        REQUIRE((hit.primitive == Hit::kNone
                     ? Hit::kNone
                     : hit.instance * perInstance + hit.geometry * perGeometry + hit.primitive) == number);
        CHECK(hit.t == Approx(number == Hit::kNone ? 0 : t).margin(1e-4));
    }
}

struct Rays {
    template <typename Function, typename Info>
    void command(const char* name, const Info& info) const {
        gpu.run([&](VkCommandBuffer commands) { gpu.function<Function>(name)(commands, &info); });
    }

    Gpu gpu{{.extensions = rayExtensions()}};
};

} // namespace

TEST_CASE_METHOD(Rays, "A ray query finds the nearest triangle of several geometries and instances") {
    const Points corners = scatteredTriangles(900, 1);
    const Buffer vertices(gpu, corners);
    std::vector<Geometry> geometries(3, Geometry::ofTriangles(vertices, sizeof(vec3)));
    for (uint32_t i = 0; i < 3; ++i) {
        geometries[i].range = {300, i * 900 * uint32_t{sizeof(vec3)}};
    }
    const Structure mesh(gpu, geometries);
    const mat4 turned = glm::rotate(glm::scale(mat4(1), {1.3F, 0.7F, -1}), 0.8F, vec3(1, 2, 3));
    Points all = corners;
    for (const vec3 corner : corners) {
        all.emplace_back(turned * vec4(corner, 1));
    }
    RayRig rig(gpu, {mesh.instance(), mesh.instance(turned)});
    checkAgainstEveryTriangle(rig, all, 900, 300);
}

TEST_CASE_METHOD(Rays, "An update follows vertices that have moved, in a tree of many tasks") {
    const Buffer vertices(gpu, scatteredTriangles(3000, 2));
    const Buffer indices(gpu, sequence<uint32_t>(9000));
    Geometry geometry = Geometry::ofTriangles(vertices, sizeof(vec3), &indices);
    // Vertices that may be far apart are fetched by other code.
    geometry.data.geometry.triangles.maxVertex = GENERATE(8999U, 1U << 30);
    const Structure mesh(gpu, {geometry}, VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR);
    const Points moved = scatteredTriangles(3000, 3);
    std::ranges::copy(moved, vertices.as<vec3>().begin());
    gpu.run([&](VkCommandBuffer commands) { mesh.build(commands, VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR); });
    RayRig rig(gpu, {mesh.instance()});
    checkAgainstEveryTriangle(rig, moved, 0, 0);
}

TEST_CASE_METHOD(Rays, "No ray slips through a mesh at an edge or a vertex") {
    const Mesh sheet = tessellate([](vec2 uv) { return vec3(4.0F * uv - 2.0F, std::sin(9 * uv.x * uv.y)); }, 16, 16);
    const Buffer vertices(gpu, sheet.vertices);
    const Buffer indices(gpu, sheet.indices);
    const Structure mesh(gpu, {Geometry::ofTriangles(vertices, sizeof(Vertex), &indices)});
    const std::vector<Hit> hits = RayRig(gpu, {mesh.instance()}).query(gridOfOrigins(17, 1), kAlongZ);
    CHECK(std::ranges::count(hits, Hit::kNone, &Hit::primitive) == 0);
}

TEST_CASE_METHOD(Rays, "Triangles with a NaN or with no area are never hit, and the others keep their numbers") {
    Points corners = {{NAN, -9, -1}, {9, -9, -1}, {0, 9, -1}, {-9, 0, -1}, {9, 0, -1}, {1, 0, -1}};
    corners.insert(corners.end(), 3, vec3(0, 0, -1));
    corners.insert(corners.end(), kWide.begin(), kWide.end());
    const Buffer vertices(gpu, corners);
    const Structure mesh(gpu, {Geometry::ofTriangles(vertices, sizeof(vec3))});
    CHECK(RayRig(gpu, {mesh.instance()}).query({{0, 0, -5}}, kAlongZ)[0] == Hit{5, 0, 0, 3});
}

TEST_CASE_METHOD(Rays, "Triangles that all lie in one place are all kept") {
    constexpr uint32_t kCount = 20'000;
    std::vector<uint32_t> repeated = sequence<uint32_t>(size_t{3} * kCount);
    std::ranges::for_each(repeated, [](uint32_t& index) { index %= 3; });
    const Buffer vertices(gpu, kWide);
    const Buffer indices(gpu, repeated);
    Geometry geometry = Geometry::ofTriangles(vertices, sizeof(vec3), &indices);
    geometry.data.flags = VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR;
    const Structure mesh(gpu, {geometry});
    const std::string counting = R"(
        void main() {
            rayQueryEXT query;
            rayQueryInitializeEXT(query, world, 0, 0xff, vec3(0, 0, -5), 0, vec3(0, 0, 1), 9);
            while (rayQueryProceedEXT(query)) { ++words[rayQueryGetIntersectionPrimitiveIndexEXT(query, false)]; }
        })";
    CHECK(std::ranges::count(RayRig(gpu, {mesh.instance()}).compute(counting, kCount), 1) == kCount);
}

TEST_CASE_METHOD(Rays, "A ray query can be handed to a function, and can make a hit in a box") {
    const Buffer boxes(gpu, std::vector<VkAabbPositionsKHR>{{5, 5, 0, 6, 6, 1}, {-1, -1, 0, 1, 1, 1}});
    const Structure shapes(gpu, {Geometry::ofBoxes(boxes)});
    const std::string source = R"(
        bool advance(rayQueryEXT query) { return rayQueryProceedEXT(query); }
        void main() {
            rayQueryEXT query;
            rayQueryInitializeEXT(query, world, 0, 0xff, vec3(0, 0, -5), 0, vec3(0, 0, 1), 9);
            while (advance(query)) {
                if (rayQueryGetIntersectionPrimitiveIndexEXT(query, false) == 1) {
                    rayQueryGenerateIntersectionEXT(query, 5.5);
                }
            }
            words[0] = rayQueryGetIntersectionTypeEXT(query, true);
            words[1] = uint(10 * rayQueryGetIntersectionTEXT(query, true));
            words[2] = rayQueryGetIntersectionInstanceCustomIndexEXT(query, true);
        })";
    CHECK(RayRig(gpu, {shapes.instance(mat4(1), 77)}).compute(source, 3) == std::vector<uint32_t>{2, 55, 77});
}

TEST_CASE_METHOD(Rays, "A structure survives compaction and serialisation, and another build's is incompatible") {
    constexpr auto kBottom = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR;
    const Points corners = scatteredTriangles(900, 4);
    const Buffer vertices(gpu, corners);
    const Structure mesh(gpu, {Geometry::ofTriangles(vertices, sizeof(vec3))},
                         VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR);
    const Structure compact(gpu, kBottom, mesh.memory().size());
    command<PFN_vkCmdCopyAccelerationStructureKHR>(
        "vkCmdCopyAccelerationStructureKHR",
        VkCopyAccelerationStructureInfoKHR{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr, mesh,
                                           compact, VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR});
    const Buffer memory(gpu, 2 * mesh.memory().size());
    const VkDeviceAddress address = (memory.address() + 255) / 256 * 256;
    command<PFN_vkCmdCopyAccelerationStructureToMemoryKHR>(
        "vkCmdCopyAccelerationStructureToMemoryKHR",
        VkCopyAccelerationStructureToMemoryInfoKHR{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
                                                   nullptr,
                                                   compact,
                                                   {address},
                                                   VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR});
    const Structure restored(gpu, kBottom, mesh.memory().size());
    command<PFN_vkCmdCopyMemoryToAccelerationStructureKHR>(
        "vkCmdCopyMemoryToAccelerationStructureKHR",
        VkCopyMemoryToAccelerationStructureInfoKHR{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
                                                   nullptr,
                                                   {address},
                                                   restored,
                                                   VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR});
    std::ranges::fill(mesh.memory().as<uint8_t>(), 0);
    std::ranges::fill(compact.memory().as<uint8_t>(), 0);
    RayRig rig(gpu, {restored.instance()});
    checkAgainstEveryTriangle(rig, corners, 0, 0);

    uint8_t* const version = &memory.as<uint8_t>()[address - memory.address()];
    const auto compatibility = [&] {
        const VkAccelerationStructureVersionInfoKHR info{VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_VERSION_INFO_KHR,
                                                         nullptr, version};
        VkAccelerationStructureCompatibilityKHR answer{};
        gpu.function<PFN_vkGetDeviceAccelerationStructureCompatibilityKHR>(
            "vkGetDeviceAccelerationStructureCompatibilityKHR")(gpu, &info, &answer);
        return answer;
    };
    CHECK(compatibility() == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR);
    version[GENERATE(0, 31)] ^= 1;
    CHECK(compatibility() == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR);
}

TEST_CASE("A build ends at the time limit", "[scoria]") {
    const Setting limit("SCORIA_TIMEOUT", "0.01");
    const Gpu gpu({.validate = false, .extensions = rayExtensions()});
    const DriverMessages messages(gpu);
    const Buffer vertices(gpu, kWide);
    const Buffer indices(gpu, 3 * sizeof(uint32_t) << 21);
    CHECK_THROWS_WITH(Structure(gpu, {Geometry::ofTriangles(vertices, sizeof(vec3), &indices)}),
                      Catch::Contains("VkResult " + std::to_string(VK_ERROR_DEVICE_LOST)));
    CHECK_THAT(messages.list().at(0), Catch::Contains("SCORIA_TIMEOUT") && Catch::Contains("acceleration structure"));
}

} // namespace scoria::test
