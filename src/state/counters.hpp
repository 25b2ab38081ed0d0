// What queries count. Work adds to these from any thread.
#pragma once

#include <atomic>
#include <cstdint>

namespace scoria {

struct Counters {
    std::atomic<uint64_t> samplesPassed = 0;
    std::atomic<uint64_t> inputVertices = 0;
    std::atomic<uint64_t> inputPrimitives = 0;
    std::atomic<uint64_t> vertexInvocations = 0;
    std::atomic<uint64_t> controlPatches = 0;
    std::atomic<uint64_t> evaluationInvocations = 0;
    std::atomic<uint64_t> geometryInvocations = 0;
    std::atomic<uint64_t> geometryPrimitives = 0;
    std::atomic<uint64_t> streamPrimitives = 0;   ///< That reached the query's vertex stream, or left a mesh shader.
    std::atomic<uint64_t> capturedPrimitives = 0; ///< Those of them that transform feedback wrote.
    std::atomic<uint64_t> clippingInvocations = 0;
    std::atomic<uint64_t> clippingPrimitives = 0;
    std::atomic<uint64_t> fragmentInvocations = 0;
    std::atomic<uint64_t> computeInvocations = 0;
    std::atomic<uint64_t> taskInvocations = 0;
    std::atomic<uint64_t> meshInvocations = 0;
};

/// The counters of the queries that are active. Each is null when there is none.
struct ActiveCounters {
    Counters* occlusion = nullptr;
    Counters* statistics = nullptr;

    bool operator==(const ActiveCounters&) const = default;
};

} // namespace scoria
