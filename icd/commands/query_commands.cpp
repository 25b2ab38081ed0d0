// VkQueryPool, and the commands that use one.
#include "icd/commands/recording.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/acceleration_structure.hpp"
#include "icd/memory/buffer.hpp"
#include "src/checks/buffer_addresses.hpp"
#include "src/sync/monitor.hpp"

namespace scoria {
namespace {

class QueryPool : public Object<QueryPool, VkQueryPool> {
public:
    explicit QueryPool(const VkQueryPoolCreateInfo& info)
        : kind_{info.queryType, info.pipelineStatistics}, queries_(info.queryCount) {
        if (info.queryType > VK_QUERY_TYPE_TIMESTAMP && info.queryType != VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT &&
            info.queryType != VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT &&
            info.queryType != VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT && !asksAboutStructure(info.queryType)) {
            throw Error(VK_ERROR_FEATURE_NOT_PRESENT,
                        "query type " + std::to_string(info.queryType) + " is not supported");
        }
    }

    [[nodiscard]] QueryKind kind() const { return kind_; }

    std::span<Query> range(uint32_t first, uint32_t count) {
        requireRange("queries", first, count, queries_.size());
        return std::span(queries_).subspan(first, count);
    }

    std::span<Query> startingAt(uint32_t first) { return {range(first, 1).data(), queries_.size() - first}; }

private:
    QueryKind kind_;
    std::vector<Query> queries_;
};

} // namespace

VkResult api::vkCreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo* info,
                                const VkAllocationCallbacks* callbacks, VkQueryPool* pool) {
    return createObject<QueryPool>(device, callbacks, pool, *info);
}

void api::vkDestroyQueryPool(VkDevice device, VkQueryPool pool, const VkAllocationCallbacks* callbacks) {
    destroyObject<QueryPool>(device, pool, callbacks);
}

void api::vkResetQueryPool(VkDevice /*device*/, VkQueryPool pool, uint32_t first, uint32_t count) {
    resetAll(QueryPool::from(pool)->range(first, count));
}

VkResult api::vkGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t sizeBytes,
                                    void* data, VkDeviceSize strideBytes, VkQueryResultFlags flags) {
    const std::span<const Query> queries = QueryPool::from(pool)->range(first, count);
    const QueryKind kind = QueryPool::from(pool)->kind();
    requireRange("bytes for query results", 0, queryResultBytes(count, kind, flags, strideBytes), sizeBytes);
    const uint64_t timeout = (flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? Monitor::kForever : 0;
    if (Device::from(device)->monitor().wait([&] { return allAvailable(queries); }, timeout) ==
        WaitResult::DeviceLost) {
        return VK_ERROR_DEVICE_LOST;
    }
    return writeQueryResults(queries, kind, flags, static_cast<std::byte*>(data), strideBytes) ? VK_SUCCESS
                                                                                               : VK_NOT_READY;
}

void api::vkCmdResetQueryPool(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t first, uint32_t count) {
    const std::span<Query> queries = QueryPool::from(pool)->range(first, count);
    commandsOf(commandBuffer).record(command::ResetQueries{queries});
}

void api::vkCmdBeginQueryIndexedEXT(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t index,
                                    VkQueryControlFlags /*flags*/, uint32_t stream) {
    requireRange("vertex streams", stream, 1, kMaxVertexStreams);
    Query* query = QueryPool::from(pool)->range(index, 1).data();
    const VkQueryType type = QueryPool::from(pool)->kind().type;
    commandsOf(commandBuffer).record(command::BeginQuery{query, type, stream});
}

void api::vkCmdBeginQuery(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t index, VkQueryControlFlags flags) {
    api::vkCmdBeginQueryIndexedEXT(commandBuffer, pool, index, flags, 0);
}

void api::vkCmdEndQueryIndexedEXT(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t index, uint32_t stream) {
    requireRange("vertex streams", stream, 1, kMaxVertexStreams);
    const std::span<Query> queries = QueryPool::from(pool)->startingAt(index);
    const VkQueryType type = QueryPool::from(pool)->kind().type;
    commandsOf(commandBuffer).record(command::EndQuery{queries, type, stream});
}

void api::vkCmdEndQuery(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t index) {
    api::vkCmdEndQueryIndexedEXT(commandBuffer, pool, index, 0);
}

void api::vkCmdWriteTimestamp2(VkCommandBuffer commandBuffer, VkPipelineStageFlags2 /*stage*/, VkQueryPool pool,
                               uint32_t index) {
    const std::span<Query> queries = QueryPool::from(pool)->startingAt(index);
    commandsOf(commandBuffer).record(command::WriteTimestamp{queries});
}

void api::vkCmdWriteTimestamp(VkCommandBuffer commandBuffer, VkPipelineStageFlagBits stage, VkQueryPool pool,
                              uint32_t index) {
    api::vkCmdWriteTimestamp2(commandBuffer, stage, pool, index);
}

void api::vkCmdWriteAccelerationStructuresPropertiesKHR(VkCommandBuffer commandBuffer, uint32_t count,
                                                        const VkAccelerationStructureKHR* structures, VkQueryType type,
                                                        VkQueryPool pool, uint32_t first) {
    for (Query& query : QueryPool::from(pool)->range(first, count)) {
        commandsOf(commandBuffer).record(command::QueryStructure{&query, bytesOf(*structures++).data(), type});
    }
}

void api::vkCmdCopyQueryPoolResultsToMemoryKHR(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t first,
                                               uint32_t count, const VkStridedDeviceAddressRangeKHR* range,
                                               VkAddressCommandFlagsKHR /*addressFlags*/, VkQueryResultFlags flags) {
    const std::span<const Query> queries = QueryPool::from(pool)->range(first, count);
    const QueryKind kind = QueryPool::from(pool)->kind();
    bufferAddressesOf(commandBuffer)
        .requireHeld("a copy of query results", hostAddress(range->address),
                     queryResultBytes(count, kind, flags, range->stride));
    commandsOf(commandBuffer)
        .record(command::CopyQueryResults{queries, kind, flags, hostAddress(range->address), range->stride});
}

void api::vkCmdCopyQueryPoolResults(VkCommandBuffer commandBuffer, VkQueryPool pool, uint32_t first, uint32_t count,
                                    VkBuffer buffer, VkDeviceSize offset, VkDeviceSize strideBytes,
                                    VkQueryResultFlags flags) {
    const VkStridedDeviceAddressRangeKHR range = withStride(bufferRange(buffer, offset), strideBytes);
    const QueryKind kind = QueryPool::from(pool)->kind();
    requireRange("bytes for query results", 0, queryResultBytes(count, kind, flags, strideBytes), range.size);
    api::vkCmdCopyQueryPoolResultsToMemoryKHR(commandBuffer, pool, first, count, &range, 0, flags);
}

} // namespace scoria
