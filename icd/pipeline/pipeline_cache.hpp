// VkPipelineCache: the machine code of its pipelines' routines, which arrives as they are compiled.
#pragma once

#include "icd/object.hpp"
#include "jit/runtime/code_store.hpp"

namespace scoria {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
public:
    /// Data of another driver or version, or damaged data, is passed over.
    explicit PipelineCache(const VkPipelineCacheCreateInfo& info);

    [[nodiscard]] const std::shared_ptr<jit::CodeStore>& codeStore() const { return codeStore_; }

    size_t measure();
    /// Writes what fits, and sets `sizeBytes` to how much that was.
    VkResult save(std::byte* data, size_t& sizeBytes);

private:
    std::shared_ptr<jit::CodeStore> codeStore_ = std::make_shared<jit::CodeStore>();
    std::mutex mutex_;
    /// What measure() last saw. Code arrives in the background, and must not make the save that follows incomplete.
    std::optional<std::vector<std::byte>> measured_;
};

} // namespace scoria
