#include "src/state/query.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstring>

namespace scoria {
namespace {

using Counter = std::atomic<uint64_t> Counters::*;

/// By the bits of VkQueryPipelineStatisticFlags.
constexpr Counter kStatistics[] = {
    &Counters::inputVertices,         &Counters::inputPrimitives,     &Counters::vertexInvocations,
    &Counters::geometryInvocations,   &Counters::geometryPrimitives,  &Counters::clippingInvocations,
    &Counters::clippingPrimitives,    &Counters::fragmentInvocations, &Counters::controlPatches,
    &Counters::evaluationInvocations, &Counters::computeInvocations,  &Counters::taskInvocations,
    &Counters::meshInvocations};

uint32_t valueCount(QueryKind kind) {
    if (kind.type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) {
        return 2;
    }
    return kind.type == VK_QUERY_TYPE_PIPELINE_STATISTICS ? std::popcount(kind.statistics) : 1;
}

size_t bytesPerValue(VkQueryResultFlags flags) {
    return (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
}

uint64_t valueOf(const Query& query, QueryKind kind, uint32_t index) {
    if (kind.type == VK_QUERY_TYPE_TIMESTAMP) {
        return query.timestampNanoseconds;
    }
    if (asksAboutStructure(kind.type)) {
        return query.property;
    }
    if (kind.type == VK_QUERY_TYPE_OCCLUSION) {
        return query.counters.samplesPassed;
    }
    if (kind.type != VK_QUERY_TYPE_PIPELINE_STATISTICS) {
        const bool isCaptured = kind.type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT && index == 0;
        return isCaptured ? query.counters.capturedPrimitives : query.counters.streamPrimitives;
    }
    uint32_t remaining = kind.statistics;
    for (; index > 0; --index) {
        remaining &= remaining - 1;
    }
    const size_t bit = std::countr_zero(remaining);
    return bit < std::size(kStatistics) ? (query.counters.*kStatistics[bit]).load() : 0;
}

} // namespace

bool asksAboutStructure(VkQueryType type) {
    return type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SIZE_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR ||
           type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR;
}

void Query::reset() {
    available = false;
    timestampNanoseconds = 0;
    property = 0;
    counters.samplesPassed = 0;
    counters.streamPrimitives = 0;
    counters.capturedPrimitives = 0;
    for (const Counter counter : kStatistics) {
        counters.*counter = 0;
    }
}

bool writeQueryResults(std::span<const Query> queries, QueryKind kind, VkQueryResultFlags flags, std::byte* results,
                       uint64_t strideBytes) {
    const size_t valueBytes = bytesPerValue(flags);
    const auto write = [&](uint32_t index, uint64_t value) {
        std::memcpy(results + index * valueBytes, &value, valueBytes);
    };
    bool all = true;
    for (const Query& query : queries) {
        const bool available = query.available;
        all = all && available;
        if (available || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) {
            for (uint32_t index = 0; index < valueCount(kind); ++index) {
                write(index, valueOf(query, kind, index));
            }
        }
        if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) {
            write(valueCount(kind), available ? 1 : 0);
        }
        results += strideBytes;
    }
    return all;
}

uint64_t queryResultBytes(uint32_t count, QueryKind kind, VkQueryResultFlags flags, uint64_t strideBytes) {
    const uint32_t values = valueCount(kind) + ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0 ? 1 : 0);
    const uint64_t lastBytes = values * bytesPerValue(flags);
    if (count <= 1) {
        return count * lastBytes;
    }
    return strideBytes > (UINT64_MAX - lastBytes) / (count - 1) ? UINT64_MAX : (count - 1) * strideBytes + lastBytes;
}

void resetAll(std::span<Query> queries) {
    std::ranges::for_each(queries, &Query::reset);
}

void publish(Query& query) {
    query.timestampNanoseconds = std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
    query.available = true;
}

bool allAvailable(std::span<const Query> queries) {
    return std::all_of(queries.begin(), queries.end(), [](const Query& query) { return query.available.load(); });
}

} // namespace scoria
