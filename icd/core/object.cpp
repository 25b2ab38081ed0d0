#include "icd/core/object.hpp"

#include "base/platform/fork_gate.hpp"
#include "src/inspect/inspector.hpp"

#include <vulkan/vk_icd.h>

#include <cstdlib>
#include <mutex>
#include <unordered_map>

namespace scoria {
namespace {

/// Names and private data are rare, so all objects share one lock.
ProcessMutex attachedMutex;

} // namespace

struct ObjectBase::Attached {
    std::string debugName;
    std::unordered_map<uint64_t, uint64_t> privateData;
};

ObjectBase::ObjectBase() : loaderData_(ICD_LOADER_MAGIC) {}

ObjectBase::~ObjectBase() {
    if (Inspector* inspector = attached_ != nullptr ? Inspector::get() : nullptr) {
        inspector->namedImages().forget(this);
    }
}

ObjectBase::Attached& ObjectBase::attached() {
    if (attached_ == nullptr) {
        attached_ = std::make_unique<Attached>();
    }
    return *attached_;
}

std::string ObjectBase::debugName() const {
    const std::scoped_lock lock(attachedMutex);
    return attached_ != nullptr ? attached_->debugName : "";
}

void ObjectBase::setDebugName(const char* name) {
    const std::scoped_lock lock(attachedMutex);
    attached().debugName = name != nullptr ? name : "";
}

uint64_t ObjectBase::privateData(uint64_t slot) const {
    const std::scoped_lock lock(attachedMutex);
    return attached_ != nullptr && attached_->privateData.contains(slot) ? attached_->privateData.at(slot) : 0;
}

void ObjectBase::setPrivateData(uint64_t slot, uint64_t data) {
    const std::scoped_lock lock(attachedMutex);
    attached().privateData[slot] = data;
}

void* Allocator::allocate(size_t sizeBytes, size_t alignment, VkSystemAllocationScope scope) const {
    void* memory = callbacks_.pfnAllocation != nullptr
                       ? callbacks_.pfnAllocation(callbacks_.pUserData, sizeBytes, alignment, scope)
                       : std::aligned_alloc(alignment, sizeBytes);
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    return memory;
}

void Allocator::free(void* memory) const {
    if (callbacks_.pfnFree != nullptr) {
        callbacks_.pfnFree(callbacks_.pUserData, memory);
    } else {
        std::free(memory);
    }
}

} // namespace scoria
