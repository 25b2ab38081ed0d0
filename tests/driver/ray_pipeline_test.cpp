// The six stages of a ray tracing pipeline, and how they call one another.
#include "support/observation.hpp"
#include "support/ray_rig.hpp"

namespace scoria::test {
namespace {

using Catch::Contains;
using Words = std::vector<uint32_t>;

/// Each has `payload`, and a ray generation shader stores its own.
Spirv generation(const std::string& body) {
    return rayShader(VK_SHADER_STAGE_RAYGEN_BIT_KHR, R"(
        layout(location = 0) rayPayloadEXT uint payload;
        void main() {
            const uint number = gl_LaunchIDEXT.y * gl_LaunchSizeEXT.x + gl_LaunchIDEXT.x;
            payload = 0;)" + body + "words[number] = payload; }");
}

Spirv called(VkShaderStageFlagBits stage, const std::string& body, const std::string& declarations = "") {
    return rayShader(stage, R"(
        layout(location = 0) rayPayloadInEXT uint payload;
        layout(shaderRecordEXT) buffer Record { uint record; };)" +
                                declarations + "void main() {" + body + "}");
}

std::string traceFrom(const std::string& origin, const std::string& miss = "0", const std::string& hit = "0") {
    return "traceRayEXT(world, 0, 0xff, " + hit + ", 0, " + miss + ", " + origin + ", 0, vec3(0, 0, 1), 99, 0);";
}

/// A triangle in the plane z = 0, which covers x from -0.5 to 0.5 where y is 0.
struct Wall {
    explicit Wall(bool validate = true) : gpu({.validate = validate, .extensions = rayExtensions()}) {}

    Gpu gpu;
    Buffer vertices{gpu, Points{{-1, -1, 0}, {1, -1, 0}, {0, 1, 0}}};
    Structure mesh{gpu, {Geometry::ofTriangles(vertices, sizeof(vec3))}};
    RayRig rig{gpu, {mesh.instance()}};
};

} // namespace

TEST_CASE_METHOD(Wall, "Neighbouring rays run all six stages, each with its own record and attributes") {
    const Buffer boxes(gpu, std::vector<VkAabbPositionsKHR>{{1.5F, -1, 0, 2.5F, 1, 4}});
    Geometry geometry = Geometry::ofBoxes(boxes);
    geometry.data.flags = 0;
    const Structure shapes(gpu, {geometry});
    const RayShaders shaders = {
        .generation = generation(traceFrom("vec3(2 * (number % 3), 0, -5)", "number & 1")),
        .misses = std::vector(2, called(VK_SHADER_STAGE_MISS_BIT_KHR, "payload = 900 + record;")),
        .hits = {{called(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR,
                         "data = uint(gl_HitTEXT + 100 * weights.y); executeCallableEXT(0, 1); payload = data;",
                         "hitAttributeEXT vec2 weights; layout(location = 1) callableDataEXT uint data;")},
                 {called(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "payload = mark + uint(gl_HitTEXT) + 10 * record;",
                         "hitAttributeEXT uint mark;"),
                  called(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, "if (gl_HitKindEXT == 1) { ignoreIntersectionEXT; }"),
                  rayShader(VK_SHADER_STAGE_INTERSECTION_BIT_KHR, R"(
                      hitAttributeEXT uint mark;
                      void main() {
                          for (uint i = 3; i > 0; --i) { mark = 100 * i; reportIntersectionEXT(5 + i, i); }
                      })")}},
        .callables = {rayShader(VK_SHADER_STAGE_CALLABLE_BIT_KHR,
                                "layout(location = 1) callableDataInEXT uint data; void main() { data *= 2; }")}};
    Words expected;
    for (uint32_t i = 0; i < 70 * 3; ++i) {
        expected.push_back(std::array{2 * (5 + 50U), 200 + 7 + 10U, 900 + i % 2}[i % 3]);
    }
    CHECK(RayRig(gpu, {mesh.instance(), shapes.instance(mat4(1), 0, 1)}).trace(shaders, {70, 3}, 210) == expected);
}

TEST_CASE_METHOD(Wall, "Each ray recurses as deep as it likes, and finds its own variables on the way back") {
    const std::string again = "const uint own = payload++; if (own < gl_LaunchIDEXT.x) {" +
                              traceFrom("vec3(0, 0, -5)") + "} payload += own * own;";
    const Words got = rig.trace({.generation = generation(traceFrom("vec3(0, 0, -5)")),
                                 .hits = {{called(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, again)}},
                                 .recursionDepth = 31},
                                {31, 1}, 31);
    for (uint32_t n = 0; n < got.size(); ++n) {
        CHECK(got[n] == n + 1 + n * (n + 1) * (2 * n + 1) / 6);
    }
}

TEST_CASE("An endless ray tracing shader loses the device", "[scoria]") {
    const Setting limit("SCORIA_TIMEOUT", "1");
    Wall wall(false);
    const DriverMessages messages(wall.gpu);
    const RayShaders shaders = {.generation = generation(traceFrom("vec3(9)")),
                                .misses = {called(VK_SHADER_STAGE_MISS_BIT_KHR, "while (words[0] == 0) {}")}};
    CHECK_THROWS_WITH(wall.rig.trace(shaders, {1, 1}, 1), Contains("VkResult " + std::to_string(VK_ERROR_DEVICE_LOST)));
    CHECK_THAT(messages.list().at(0), Contains("SCORIA_TIMEOUT") && Contains("trace"));
}

TEST_CASE("Callable shaders that call one another for ever lose the device", "[scoria]") {
    Wall wall(false);
    const RayShaders shaders = {.generation = rayShader(VK_SHADER_STAGE_RAYGEN_BIT_KHR, R"(
            layout(location = 0) callableDataEXT uint data; void main() { executeCallableEXT(0, 0); })"),
                                .callables = {rayShader(VK_SHADER_STAGE_CALLABLE_BIT_KHR, R"(
            layout(location = 0) callableDataInEXT uint data; void main() { executeCallableEXT(0, 0); })")}};
    CHECK_THAT(standardErrorOf([&] { CHECK_THROWS(wall.rig.trace(shaders, {1, 1}, 1)); }), Contains("127 deep"));
}

TEST_CASE("The bounds check names a record that is past the end of its table", "[scoria]") {
    const Setting debug("SCORIA_DEBUG", "bounds");
    Wall wall(false);
    const DriverMessages messages(wall.gpu);
    const RayShaders shaders = {.generation = generation(traceFrom("vec3(0, 0, -5)", "0", "7 * number")),
                                .hits = {{called(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, "payload = 1;")}}};
    CHECK(wall.rig.trace(shaders, {2, 1}, 2) == Words{1, 0});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Contains("record 7") && Contains("hit"));
}

TEST_CASE("Any-hit shaders run in the same order on each instruction set, tier and thread count", "[.][same-bits]") {
    const auto run = [](const char* isa, const char* tier, const char* threads) {
        const Setting settings[] = {{"SCORIA_ISA", isa}, {"SCORIA_TIER", tier}, {"SCORIA_THREADS", threads}};
        const Gpu gpu({.validate = false, .extensions = rayExtensions()});
        const Buffer vertices(gpu, scatteredTriangles(20'000, 5));
        Geometry geometry = Geometry::ofTriangles(vertices, sizeof(vec3));
        geometry.data.flags = 0;
        const Structure mesh(gpu, {geometry});
        const Spirv hashing = called(VK_SHADER_STAGE_ANY_HIT_BIT_KHR, R"(
            payload = (payload * 31 + gl_PrimitiveID) * 31 + floatBitsToUint(gl_HitTEXT + weights.x);
            if (payload % 16 != 0) { ignoreIntersectionEXT; })",
                                     "hitAttributeEXT vec2 weights;");
        return RayRig(gpu, {mesh.instance(), mesh.instance(glm::rotate(mat4(1), 1.0F, vec3(1, 2, 3)))})
            .trace({.generation = generation(traceFrom("vec3(vec2(gl_LaunchIDEXT) / 20 - 1, -5)")),
                    .hits = {{.anyHit = hashing}}},
                   {40, 40}, 1600);
    };
    const Words expected = run("portable", "interpret", "1");
    CHECK(std::ranges::count(expected, 0) == 0);
    CHECK(run("portable", "jit", "7") == expected);
    CHECK(run("avx2", "quick", "2") == expected);
    CHECK(run("avx2", "jit", "3") == expected);
    CHECK(run("avx512", "jit", "2") == expected);
}

} // namespace scoria::test
