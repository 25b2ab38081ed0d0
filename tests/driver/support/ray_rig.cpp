#include "support/ray_rig.hpp"

#include <random>

namespace scoria::test {

Spirv rayShader(VkShaderStageFlagBits stage, const std::string& glsl) {
    const std::string extension = stage == VK_SHADER_STAGE_COMPUTE_BIT ? "query" : "tracing";
    return shaderOfStage(stage, "#extension GL_EXT_ray_" + extension + R"( : require
        layout(binding = 0) uniform accelerationStructureEXT world;
        layout(binding = 1) buffer Words { uint words[]; };
        )" + glsl);
}

Points scatteredTriangles(uint32_t count, uint32_t seed) {
    std::mt19937 random(seed);
    const auto point = [&] {
        const auto number = [&] { return static_cast<float>(random() % 2001) / 1000 - 1; };
        return vec3{number(), number(), number()};
    };
    Points corners;
    for (uint32_t i = 0; i < count; ++i) {
        const vec3 center = point();
        corners.insert(corners.end(), {center + 0.15F * point(), center + 0.15F * point(), center + 0.15F * point()});
    }
    return corners;
}

RayRig::RayRig(const Gpu& gpu, const Instances& instances)
    : gpu_(gpu), instances_(gpu, instances), world_(gpu, {Geometry::ofInstances(instances_)}),
      layout_(gpu, {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}) {}

std::vector<RayRig::Hit> RayRig::query(const Points& origins, vec3 direction) {
    // Each ray's answer takes the place of its origin.
    std::vector<vec4> rays;
    for (const vec3 origin : origins) {
        rays.emplace_back(origin, 0);
    }
    rays.emplace_back(direction, 0);
    const Buffer words(gpu_, rays);
    compute(R"(
        layout(local_size_x = 32) in;
        vec3 pointAt(uint at) { return uintBitsToFloat(uvec3(words[at], words[at + 1], words[at + 2])); }
        void main() {
            const uint at = 4 * gl_GlobalInvocationID.x;
            const uint last = words.length() - 4;
            if (at >= last) { return; }
            rayQueryEXT query;
            rayQueryInitializeEXT(query, world, 0, 0xff, pointAt(at), 0, pointAt(last), 1e6);
            while (rayQueryProceedEXT(query)) {}
            uvec4 hit = uvec4(0, ~0u, ~0u, ~0u);
            if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT) {
                hit = uvec4(floatBitsToUint(rayQueryGetIntersectionTEXT(query, true)),
                            rayQueryGetIntersectionInstanceIdEXT(query, true),
                            rayQueryGetIntersectionGeometryIndexEXT(query, true),
                            rayQueryGetIntersectionPrimitiveIndexEXT(query, true));
            }
            for (uint i = 0; i < 4; ++i) { words[at + i] = hit[i]; }
        })",
            words, count(origins) / 32 + 1);
    std::vector<Hit> hits = words.read<Hit>();
    hits.pop_back();
    return hits;
}

std::vector<uint32_t> RayRig::compute(const std::string& glsl, uint32_t wordCount) {
    const Buffer words(gpu_, wordCount * sizeof(uint32_t));
    compute(glsl, words, 1);
    return words.read<uint32_t>();
}

void RayRig::compute(const std::string& glsl, const Buffer& words, uint32_t groupCount) {
    const Pipeline pipeline(gpu_, layout_, rayShader(VK_SHADER_STAGE_COMPUTE_BIT, glsl));
    gpu_.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout_.bind(commands, layout_.createSet({Resource(world_), words}), VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, groupCount, 1, 1);
    });
}

std::vector<uint32_t> RayRig::trace(const RayShaders& shaders, VkExtent2D extent, uint32_t wordCount) {
    const Buffer words(gpu_, wordCount * sizeof(uint32_t));
    const RayPipeline pipeline(gpu_, layout_, shaders);
    gpu_.run([&](VkCommandBuffer commands) {
        layout_.bind(commands, layout_.createSet({Resource(world_), words}), VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
        pipeline.trace(commands, extent);
    });
    return words.read<uint32_t>();
}

} // namespace scoria::test
