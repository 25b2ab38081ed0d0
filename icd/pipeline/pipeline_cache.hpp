// VkPipelineCache: the machine code of its pipelines' routines, which arrives as they are compiled.
// An application may load its data from anywhere, so code is taken from it only if it is sealed with the secret in the
// cache folder. Where no folder can keep one, the secret is the process's own, and other processes compile again.
#pragma once

#include "icd/core/object.hpp"
#include "jit/runtime/code_store.hpp"
#include "jit/runtime/disk_cache.hpp"

namespace scoria {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
public:
    /// Data of another driver, version or user, or damaged data, is passed over.
    PipelineCache(const VkPipelineCacheCreateInfo& info, std::string cacheFolder);

    [[nodiscard]] const std::shared_ptr<jit::CodeStore>& codeStore() const { return codeStore_; }

    size_t measure();
    /// Writes what fits, and sets `sizeBytes` to how much that was.
    VkResult save(std::byte* data, size_t& sizeBytes);

private:
    [[nodiscard]] std::vector<std::byte> sealedEntries(size_t maxBytes = SIZE_MAX) const;

    jit::DiskCache folder_;
    std::shared_ptr<jit::CodeStore> codeStore_ = std::make_shared<jit::CodeStore>();
    std::mutex mutex_;
    /// What measure() last saw. Code arrives in the background, and must not make the save that follows incomplete.
    std::optional<std::vector<std::byte>> measured_;
};

} // namespace scoria
