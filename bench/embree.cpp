// The yardstick for ray tracing: the work of ray_work.hpp written on Embree, a ray at a time, with the shaders in C++.
#include "cli/help.hpp"
#include "measure.hpp"
#include "ray_work.hpp"

#include <embree3/rtcore.h>
#include <glm/packing.hpp>
#include <tbb/blocked_range2d.h>
#include <tbb/parallel_for.h>

#include <bit>
#include <cstdio>
#include <filesystem>

namespace scoria::bench {
namespace {

constexpr const char* kUsage = R"(usage: scoria-embree FOLDER | --help | --version
Times the work of the benchmarks in the group 'rays' on Embree with AVX2, and writes their pictures into FOLDER.
)";

constexpr uint32_t kFrames = 5;
constexpr float kNear = 0.001F;
constexpr float kFar = 1000;

float random(uint32_t& seed) {
    seed = seed * 747796405U + 2891336453U;
    const uint32_t word = (seed >> ((seed >> 28) + 4) ^ seed) * 277803737U;
    return static_cast<float>((word >> 22 ^ word) >> 8) / 16777216;
}

vec3 randomDirection(uint32_t& seed) {
    const float y = 2 * random(seed) - 1;
    return onCircle(std::sqrt(1 - y * y), kTurn * random(seed), y);
}

vec3 scatter(vec3 normal, vec3 direction, uint32_t& seed) {
    return glm::normalize(glm::faceforward(normal, direction, normal) + 0.999F * randomDirection(seed));
}

vec3 bounce(Finish finish, vec3 outward, vec3 direction, uint32_t& seed) {
    if (finish == Finish::Metal) {
        return glm::normalize(glm::reflect(direction, outward) + 0.06F * randomDirection(seed));
    }
    if (finish != Finish::Glass) {
        return scatter(outward, direction, seed);
    }
    const float cosine = glm::dot(direction, outward);
    const vec3 normal = cosine < 0 ? outward : -outward;
    const vec3 refracted = glm::refract(direction, normal, cosine < 0 ? 1 / 1.5F : 1.5F);
    const float grazing = 1 - std::abs(cosine);
    const bool reflects = random(seed) < 0.04F + 0.96F * grazing * grazing * grazing * grazing * grazing;
    return reflects || refracted == vec3(0) ? glm::reflect(direction, normal) : refracted;
}

vec3 sky(vec3 direction) {
    const float glow = std::max(glm::dot(direction, vec3(-0.6F, 0.64F, 0.48F)) - 0.75F, 0.0F);
    return glm::mix(vec3(0.5F, 0.5F, 0.55F), vec3(0.15F, 0.25F, 0.5F), std::abs(direction.y)) + glow * vec3(20, 17, 12);
}

template <typename Value>
Value interpolate(const Mesh& mesh, const RTCHit& hit, Value Vertex::* member) {
    const auto corner = [&](size_t number) {
        return mesh.vertices[mesh.indices[size_t{3} * hit.primID + number]].*member;
    };
    return corner(0) * (1 - hit.u - hit.v) + corner(1) * hit.u + corner(2) * hit.v;
}

void cutLeaf(const RTCFilterFunctionNArguments* arguments) {
    const vec2 uv = interpolate(*static_cast<const Mesh*>(arguments->geometryUserPtr),
                                *reinterpret_cast<const RTCHit*>(arguments->hit), &Vertex::uv);
    *arguments->valid = std::abs(uv.x) > 0.6F * (1 - uv.y * uv.y) ? 0 : -1;
}

RTCRay rayOf(vec3 origin, vec3 direction, float reach) {
    return {origin.x, origin.y, origin.z, kNear, direction.x, direction.y, direction.z, 0, reach, UINT32_MAX};
}

class Yardstick {
public:
    explicit Yardstick(const RayWork& work) : work_(work), world_(work.world(work.size)) {
        for (Mesh& mesh : world_.meshes) {
            addMesh(mesh);
        }
        for (const Body& body : world_.bodies) {
            RTCGeometry instance = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_INSTANCE);
            rtcSetGeometryInstancedScene(instance, meshes_[body.mesh]);
            rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &body.objectToWorld);
            attach(top_, instance);
        }
        rtcCommitScene(top_);
    }

    void runFrame() {
        if (work_.timesRays()) {
            draw();
            return;
        }
        RTCGeometry triangles = rtcGetGeometry(meshes_[0], 0);
        rtcUpdateGeometryBuffer(triangles, RTC_BUFFER_TYPE_VERTEX, 0);
        rtcCommitGeometry(triangles);
        rtcCommitScene(meshes_[0]);
    }

    const Picture& draw() {
        constexpr uint32_t kTile = 16;
        const tbb::blocked_range2d<uint32_t> all(0, picture_.height, kTile, 0, picture_.width, kTile);
        tbb::parallel_for(all, [&](const tbb::blocked_range2d<uint32_t>& tile) {
            for (uint32_t y = tile.rows().begin(); y < tile.rows().end(); ++y) {
                for (uint32_t x = tile.cols().begin(); x < tile.cols().end(); ++x) {
                    const uint32_t number = y * picture_.width + x;
                    const uint32_t seed = number * 2654435761U;
                    const vec3 light =
                        work_.timed == RayWork::Timed::Paths ? path({x, y}, seed) : occlusion({x, y}, seed);
                    picture_.pixels[number] = std::bit_cast<Rgba8>(glm::packUnorm4x8(vec4(glm::sqrt(light), 1)));
                }
            }
        });
        return picture_;
    }

private:
    static void attach(RTCScene scene, RTCGeometry geometry) {
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene, geometry);
        rtcReleaseGeometry(geometry);
    }

    /// Vulkan's traversal is watertight, so this one must be.
    Owned<RTCScene> newScene() const {
        RTCScene scene = rtcNewScene(device_);
        rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
        return {scene, rtcReleaseScene};
    }

    void addMesh(Mesh& mesh) {
        RTCScene scene = meshes_.emplace_back(newScene());
        RTCGeometry triangles = rtcNewGeometry(device_, RTC_GEOMETRY_TYPE_TRIANGLE);
        rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh.vertices.data(), 0,
                                   sizeof(Vertex), mesh.vertices.size());
        rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh.indices.data(), 0,
                                   3 * sizeof(uint32_t), mesh.indices.size() / 3);
        rtcSetGeometryUserData(triangles, &mesh);
        const Body& last = world_.bodies.back();
        if (last.finish == Finish::Leaf && &mesh == &world_.meshes[last.mesh]) {
            rtcSetGeometryIntersectFilterFunction(triangles, cutLeaf);
        }
        if (work_.timed == RayWork::Timed::Refit) {
            rtcSetGeometryBuildQuality(triangles, RTC_BUILD_QUALITY_REFIT);
            rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_LOW);
            rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST | RTC_SCENE_FLAG_DYNAMIC);
        }
        attach(scene, triangles);
        rtcCommitScene(scene);
    }

    struct Hit {
        const Body* body; ///< Null for none.
        vec3 place;
        vec3 normal;
    };

    Hit trace(vec3 origin, vec3 direction) const {
        RTCIntersectContext context;
        rtcInitIntersectContext(&context);
        RTCRayHit query{rayOf(origin, direction, kFar), {.geomID = RTC_INVALID_GEOMETRY_ID}};
        rtcIntersect1(top_, &context, &query);
        if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) {
            return {};
        }
        const Body& body = world_.bodies[query.hit.instID[0]];
        const vec3 normal = interpolate(world_.meshes[body.mesh], query.hit, &Vertex::normal);
        return {&body, origin + query.ray.tfar * direction, glm::normalize(glm::mat3(body.objectToWorld) * normal)};
    }

    vec3 directionThrough(vec2 pixel) const {
        return glm::normalize(view_.corner + pixel.x * view_.across + pixel.y * view_.down);
    }

    vec3 occlusion(vec2 pixel, uint32_t seed) const {
        const vec3 direction = directionThrough(pixel + 0.5F);
        const Hit hit = trace(view_.eye, direction);
        if (hit.body == nullptr) {
            return vec3(0.5F);
        }
        float open = 0;
        for (uint32_t i = 0; i < view_.samples; ++i) {
            RTCIntersectContext context;
            rtcInitIntersectContext(&context);
            RTCRay ray = rayOf(hit.place, scatter(hit.normal, direction, seed), 3);
            rtcOccluded1(top_, &context, &ray);
            open += ray.tfar > 0 ? 1 : 0;
        }
        return hit.body->tint * open / static_cast<float>(view_.samples);
    }

    vec3 path(vec2 pixel, uint32_t seed) const {
        vec3 origin = view_.eye;
        vec3 direction = directionThrough(pixel + vec2{random(seed), random(seed)});
        vec3 color(1);
        for (uint32_t step = 0; step <= view_.bounces; ++step) {
            const Hit hit = trace(origin, direction);
            if (hit.body == nullptr) {
                return color * sky(direction);
            }
            color *= hit.body->tint;
            origin = hit.place;
            direction = bounce(hit.body->finish, hit.normal, direction, seed);
        }
        return vec3(0);
    }

    const RayWork& work_;
    World world_;
    View view_ = work_.viewOf(world_, Options().extent);
    Picture picture_{view_.extent.width, view_.extent.height,
                     std::vector<Rgba8>(size_t{view_.extent.width} * view_.extent.height)};
    Owned<RTCDevice> device_{rtcNewDevice("max_isa=avx2"), rtcReleaseDevice};
    std::vector<Owned<RTCScene>> meshes_;
    Owned<RTCScene> top_ = newScene();
};

} // namespace
} // namespace scoria::bench

int main(int argumentCount, char** arguments) {
    using namespace scoria::bench;
    if (scoria::cli::answerHelpOrVersion("scoria-embree", kUsage, argumentCount, arguments)) {
        return 0;
    }
    if (argumentCount != 2 || arguments[1][0] == '-') {
        std::fputs(kUsage, stderr);
        return 2;
    }
    try {
        std::filesystem::create_directories(arguments[1]);
        for (const RayWork& work : kRayWork) {
            Yardstick yardstick(work);
            const double milliseconds = medianMilliseconds(kFrames, [&](uint32_t) { yardstick.runFrame(); });
            std::printf("benchmark=%s\nmilliseconds=%g\n\n", work.name, milliseconds);
            writePng(yardstick.draw(), std::string(arguments[1]) + "/" + work.name + ".png");
        }
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scoria-embree: %s\n", error.what());
        return 1;
    }
}
