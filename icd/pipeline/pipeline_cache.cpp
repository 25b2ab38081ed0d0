#include "icd/pipeline/pipeline_cache.hpp"

#include "icd/device/device.hpp"
#include "icd/instance/instance.hpp"
#include "icd/instance/properties.hpp"

namespace scoria {
namespace {

constexpr size_t kHeaderBytes = sizeof(VkPipelineCacheHeaderVersionOne);

VkPipelineCacheHeaderVersionOne cacheHeader() {
    const VkPhysicalDeviceProperties device = deviceProperties().core;
    VkPipelineCacheHeaderVersionOne header = {kHeaderBytes, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, device.vendorID,
                                              device.deviceID};
    std::copy_n(device.pipelineCacheUUID, VK_UUID_SIZE, header.pipelineCacheUUID);
    return header;
}

std::optional<jit::Secret> findSecret(const jit::DiskCache& folder, jit::DiskCache::IfMissing ifMissing) {
    if (const std::optional<jit::Secret> kept = folder.secret(ifMissing)) {
        return kept;
    }
    static const std::optional<jit::Secret> ofProcess = jit::randomSecret();
    return ofProcess;
}

} // namespace

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info, std::string cacheFolder)
    : folder_(std::move(cacheFolder)) {
    const VkPipelineCacheHeaderVersionOne header = cacheHeader();
    const std::span data(static_cast<const std::byte*>(info.pInitialData), info.initialDataSize);
    if (data.size() > kHeaderBytes && std::memcmp(data.data(), &header, kHeaderBytes) == 0) {
        if (const auto secret = findSecret(folder_, jit::DiskCache::IfMissing::GiveNothing)) {
            codeStore_->deserialize(data.subspan(kHeaderBytes), jit::CodeSeal(*secret));
        }
    }
}

std::vector<std::byte> PipelineCache::sealedEntries(size_t maxBytes) const {
    const auto secret = codeStore_->isEmpty() ? std::nullopt : findSecret(folder_, jit::DiskCache::IfMissing::Create);
    return secret ? codeStore_->serialize(jit::CodeSeal(*secret), maxBytes) : std::vector<std::byte>();
}

size_t PipelineCache::measure() {
    const std::scoped_lock lock(mutex_);
    measured_ = sealedEntries();
    return kHeaderBytes + measured_->size();
}

VkResult PipelineCache::save(std::byte* data, size_t& sizeBytes) {
    if (sizeBytes < kHeaderBytes) {
        sizeBytes = 0;
        return VK_INCOMPLETE;
    }
    const size_t roomBytes = sizeBytes - kHeaderBytes;
    const std::scoped_lock lock(mutex_);
    std::vector<std::byte> entries =
        measured_ && measured_->size() == roomBytes ? std::move(*measured_) : sealedEntries();
    measured_.reset();
    const bool fits = entries.size() <= roomBytes;
    if (!fits) {
        entries = sealedEntries(roomBytes);
    }
    const VkPipelineCacheHeaderVersionOne header = cacheHeader();
    std::memcpy(data, &header, kHeaderBytes);
    std::copy(entries.begin(), entries.end(), data + kHeaderBytes);
    sizeBytes = kHeaderBytes + entries.size();
    return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult api::vkCreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                                    const VkAllocationCallbacks* callbacks, VkPipelineCache* cache) {
    return createObject<PipelineCache>(device, callbacks, cache, *info,
                                       Device::from(device)->instance().settings().cacheFolder);
}

void api::vkDestroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* callbacks) {
    destroyObject<PipelineCache>(device, cache, callbacks);
}

VkResult api::vkGetPipelineCacheData(VkDevice /*device*/, VkPipelineCache cache, size_t* sizeBytes, void* data) {
    if (data == nullptr) {
        *sizeBytes = PipelineCache::from(cache)->measure();
        return VK_SUCCESS;
    }
    return PipelineCache::from(cache)->save(static_cast<std::byte*>(data), *sizeBytes);
}

VkResult api::vkMergePipelineCaches(VkDevice /*device*/, VkPipelineCache cache, uint32_t count,
                                    const VkPipelineCache* sources) {
    for (VkPipelineCache source : std::span(sources, count)) {
        PipelineCache::from(cache)->codeStore()->merge(*PipelineCache::from(source)->codeStore());
    }
    return VK_SUCCESS;
}

} // namespace scoria
