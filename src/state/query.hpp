// One query of any type. A queue writes it, and any thread may read it once it is available.
#pragma once

#include "scoria/vulkan.hpp"
#include "src/state/counters.hpp"

#include <cstddef>
#include <span>

namespace scoria {

struct Query {
    Counters counters;
    std::atomic<uint64_t> timestampNanoseconds = 0;
    std::atomic<uint64_t> property = 0; ///< Of an acceleration structure.
    std::atomic<bool> available = false;

    void reset();
};

/// Which values the queries of a pool report.
struct QueryKind {
    VkQueryType type = VK_QUERY_TYPE_OCCLUSION;
    VkQueryPipelineStatisticFlags statistics = 0;
};

bool asksAboutStructure(VkQueryType type);

/// Writes results as vkGetQueryPoolResults lays them out, without waiting. Says whether all were available.
bool writeQueryResults(std::span<const Query> queries, QueryKind kind, VkQueryResultFlags flags, std::byte* results,
                       uint64_t strideBytes);

/// How far that writes at most. UINT64_MAX if it is further still.
uint64_t queryResultBytes(uint32_t count, QueryKind kind, VkQueryResultFlags flags, uint64_t strideBytes);

void resetAll(std::span<Query> queries);
/// Stamps the time on a query, and makes it available. Monitor::notify() must follow.
void publish(Query& query);
bool allAvailable(std::span<const Query> queries);

} // namespace scoria
