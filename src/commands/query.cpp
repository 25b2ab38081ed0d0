#include "src/commands/query.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace scoria {
namespace {

using Counter = std::atomic<uint64_t> Counters::*;

/// By the bits of VkQueryPipelineStatisticFlags. Null for the geometry and tessellation stages.
constexpr Counter kStatistics[] = {
    &Counters::inputVertices,       &Counters::inputPrimitives,    &Counters::vertexInvocations,   nullptr, nullptr,
    &Counters::clippingInvocations, &Counters::clippingPrimitives, &Counters::fragmentInvocations, nullptr, nullptr,
    &Counters::computeInvocations};

uint32_t valueCount(QueryKind kind) {
    return kind.type == VK_QUERY_TYPE_PIPELINE_STATISTICS ? std::popcount(kind.statistics) : 1;
}

uint64_t valueOf(const Query& query, QueryKind kind, uint32_t index) {
    if (kind.type == VK_QUERY_TYPE_TIMESTAMP) {
        return query.timestampNanoseconds;
    }
    if (kind.type == VK_QUERY_TYPE_OCCLUSION) {
        return query.counters.samplesPassed;
    }
    uint32_t remaining = kind.statistics;
    for (; index > 0; --index) {
        remaining &= remaining - 1;
    }
    const size_t bit = std::countr_zero(remaining);
    return bit < std::size(kStatistics) && kStatistics[bit] != nullptr ? (query.counters.*kStatistics[bit]).load() : 0;
}

} // namespace

void Query::reset() {
    available = false;
    timestampNanoseconds = 0;
    counters.samplesPassed = 0;
    for (const Counter counter : kStatistics) {
        if (counter != nullptr) {
            counters.*counter = 0;
        }
    }
}

bool writeQueryResults(std::span<const Query> queries, QueryKind kind, VkQueryResultFlags flags, std::byte* results,
                       uint64_t strideBytes) {
    const size_t valueBytes = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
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

bool allAvailable(std::span<const Query> queries) {
    return std::all_of(queries.begin(), queries.end(), [](const Query& query) { return query.available.load(); });
}

} // namespace scoria
