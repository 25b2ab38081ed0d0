// A top-level structure, and a buffer of words, for shaders that trace rays.
#pragma once

#include "common/rays.hpp"
#include "support/gpu.hpp"

namespace scoria::test {

using Points = std::vector<vec3>;
using Instances = std::vector<VkAccelerationStructureInstanceKHR>;

/// The source may use `world`, `words`, ray queries and the pipeline's functions.
Spirv rayShader(VkShaderStageFlagBits stage, const std::string& glsl);

/// Small triangles all over the cube from -1 to 1.
Points scatteredTriangles(uint32_t count, uint32_t seed);

class RayRig {
public:
    /// What the nearest hit of a ray query says.
    struct Hit {
        static constexpr uint32_t kNone = UINT32_MAX;

        bool operator==(const Hit&) const = default;

        float t;
        uint32_t instance;
        uint32_t geometry;
        uint32_t primitive;
    };

    RayRig(const Gpu& gpu, const Instances& instances);

    /// A ray starts at each of `origins`.
    std::vector<Hit> query(const Points& origins, vec3 direction);
    /// These return the words, which start as zeros.
    std::vector<uint32_t> compute(const std::string& glsl, uint32_t wordCount);
    std::vector<uint32_t> trace(const RayShaders& shaders, VkExtent2D extent, uint32_t wordCount);

private:
    void compute(const std::string& glsl, const Buffer& words, uint32_t groupCount);

    const Gpu& gpu_;
    Buffer instances_;
    Structure world_;
    Layout layout_;
};

} // namespace scoria::test
