// What shaders that trace rays and the engine pass to each other.
#pragma once

#include "scoria/geometry_abi.hpp"

namespace scoria {

inline constexpr uint32_t kMaxRayRecursionDepth = 31;
inline constexpr uint32_t kMaxRayLaunches = 1U << 30;
/// The invocations that one thread has under way, whose calls are served together.
inline constexpr uint32_t kMaxRaysAtOnce = 256;
inline constexpr uint32_t kMaxHitAttributeBytes = 32;
inline constexpr uint32_t kGroupHandleBytes = 32;
inline constexpr uint32_t kMaxShaderGroupStride = 16384;
/// Each scalar of a hit attribute takes a word or more, however narrow it is.
using HitAttributes = std::array<uint32_t, kMaxHitAttributeBytes>;

/// The bits of SPIR-V's ray flags.
enum RayFlags : uint32_t {
    kRayOpaque = 1,
    kRayNoOpaque = 2,
    kRayEndsOnFirstHit = 4,
    kRaySkipsClosestHit = 8,
    kRayCullsBackFaces = 16,
    kRayCullsFrontFaces = 32,
    kRayCullsOpaque = 64,
    kRayCullsNoOpaque = 128,
    kRaySkipsTriangles = 256,
    kRaySkipsBoxes = 512,
};

struct Ray {
    float origin[3];
    float tMin;
    float direction[3];
    float tMax;
    const std::byte* structure;
    uint32_t flags;
    uint32_t cullMask;
};

/// An instance as a top-level structure holds it.
struct InstanceRecord {
    float worldToObject[4][4]; ///< Columns, whose last numbers are zero.
    const std::byte* structure;
    uint32_t mask;
    VkGeometryInstanceFlagsKHR flags;
    float objectToWorld[12]; ///< Three rows.
    uint32_t id;
    uint32_t customIndex;
    uint32_t recordOffset;
    uint32_t reserved;
    uint64_t reference; ///< What the application calls the structure: its address, or on the host its handle.
};

struct RayHit {
    /// As SPIR-V numbers the types of a committed intersection.
    enum Kind : uint32_t { kNone, kTriangle, kBox };

    float t;
    float barycentrics[2];
    uint32_t primitive;
    uint32_t geometry;
    uint32_t kind;
    uint32_t isFrontFace;
    uint32_t isOpaque;
    const InstanceRecord* instance;
    const float* corners; ///< Of a triangle: nine numbers, which lie `cornerStride` floats apart.
    uint32_t cornerStride;
    float origin[3]; ///< The ray, in the instance's space.
    float direction[3];
    uint32_t reserved;
};

/// A ray on its way through a structure. A shader starts one by writing `ray` and kFresh, and may end it with kDone.
struct RayQuery {
    enum Phase : uint32_t { kDone, kFresh, kUnderWay };
    /// What ShaderUniforms::traverse does to each query.
    enum class Action : uint8_t { Proceed, Commit };

    Ray ray;
    uint32_t phase; ///< After Proceed, kUnderWay says that there is a candidate.
    uint32_t reserved;
    RayHit committed;
    RayHit candidate;
    std::byte traversal[2304];
};

/// What a shader of a ray tracing pipeline is given.
struct RayInvocation {
    /// What an any-hit shader says.
    enum Verdict : uint32_t { kAccept, kIgnore, kTerminate };

    Ray ray; ///< With the tMax that the shader is to see.
    RayHit hit;
    std::byte* payload; ///< Or callable data.
    const HitAttributes* attributes;
    const std::byte* record; ///< What follows the handle in the shader binding table.
    uint32_t payloadBytes;
    uint32_t launchId[3];
    uint32_t hitKind;
    uint32_t verdict;
    void* owner; ///< The engine's.
};

/// What such a shader asks for. The payload, the callable data or the hit attributes follow it.
struct RayCall {
    enum Kind : uint32_t { kTrace, kCallable, kReport };
    enum Result : uint32_t { kAccepted = 1, kCallerEnds = 2 };

    Ray ray; ///< A report has its distance in `tMax`.
    uint32_t recordOffset;
    uint32_t recordStride;
    uint32_t index; ///< Of the miss shader or the callable shader, or the kind of hit.
    uint32_t kind;
    uint32_t dataBytes;
    uint32_t result;
    RayInvocation* caller;

    [[nodiscard]] std::byte* data() { return reinterpret_cast<std::byte*>(this + 1); }
};

/// The first argument of the routine of such a shader.
struct RayLaunch {
    ShaderUniforms shader;
    uint32_t size[3] = {};
};

/// The second. A batch hands in its calls and stops at a barrier, so that the calls of all batches are served together.
struct RayRun {
    RayInvocation* invocations = nullptr; ///< With room for whole batches.
    uint32_t count = 0;
    /// Takes `level`, the address of the first lane's call, and the three numbers below in one.
    void (*handIn)(uint64_t, uint64_t, uint64_t) = nullptr;
    /// Takes `level` and the batch. Its calls have been served when it returns.
    void (*await)(uint64_t, uint64_t, uint64_t) = nullptr;
    void* level = nullptr;

    static constexpr uint32_t kBatchShift = 16;  ///< The active lanes lie below the batch,
    static constexpr uint32_t kStrideShift = 32; ///< and the bytes between their calls above it.
};

} // namespace scoria
