// The base of every object that has a Vulkan handle, and the one way to create and destroy one.
#pragma once

#include "icd/core/api.hpp"

#include <memory>
#include <utility>

namespace scoria {

/// What an application may attach to any object: a debug name and private data.
class ObjectBase {
public:
    ObjectBase();
    ObjectBase(const ObjectBase&) = delete;
    ObjectBase& operator=(const ObjectBase&) = delete;
    ~ObjectBase();

    static ObjectBase* fromAnyHandle(uint64_t handle) { return reinterpret_cast<ObjectBase*>(handle); }

    /// Empty if it has none.
    [[nodiscard]] std::string debugName() const;
    void setDebugName(const char* name);
    [[nodiscard]] uint64_t privateData(uint64_t slot) const;
    void setPrivateData(uint64_t slot, uint64_t data);

private:
    struct Attached;

    Attached& attached();

    /// The loader keeps its dispatch table here, so it comes first.
    [[maybe_unused]] uintptr_t loaderData_;
    std::unique_ptr<Attached> attached_;
};

/// Derive as `class Buffer : public Object<Buffer, VkBuffer>`.
template <typename Derived, typename HandleType>
class Object : public ObjectBase {
public:
    using Handle = HandleType;
    static constexpr VkSystemAllocationScope kScope = VK_SYSTEM_ALLOCATION_SCOPE_OBJECT;

    /// Null for VK_NULL_HANDLE.
    static Derived* from(Handle handle) { return static_cast<Derived*>(reinterpret_cast<ObjectBase*>(handle)); }
    Handle handle() { return reinterpret_cast<Handle>(static_cast<ObjectBase*>(this)); }
};

/// A copy of an application's allocation callbacks, or else the heap.
class Allocator {
public:
    explicit Allocator(const VkAllocationCallbacks* callbacks)
        : callbacks_(callbacks != nullptr ? *callbacks : VkAllocationCallbacks{}) {}

    /// The most specific of the two: `callbacks` if there are any, and otherwise this.
    [[nodiscard]] Allocator overriddenBy(const VkAllocationCallbacks* callbacks) const {
        return callbacks != nullptr ? Allocator(callbacks) : *this;
    }

    template <typename T, typename... Arguments>
    T* create(Arguments&&... arguments) const {
        void* memory = allocate(sizeof(T), alignof(T), T::kScope);
        try {
            return new (memory) T(std::forward<Arguments>(arguments)...);
        } catch (...) {
            free(memory);
            throw;
        }
    }

    /// Does nothing for null.
    template <typename T>
    void destroy(T* object) const {
        if (object != nullptr) {
            object->~T();
            free(object);
        }
    }

private:
    [[nodiscard]] void* allocate(size_t sizeBytes, size_t alignment, VkSystemAllocationScope scope) const;
    void free(void* memory) const;

    VkAllocationCallbacks callbacks_;
};

// The allocator for a child of an instance or a device.
Allocator allocatorFor(VkInstance instance, const VkAllocationCallbacks* callbacks);
Allocator allocatorFor(VkDevice device, const VkAllocationCallbacks* callbacks);

/// The body of a vkCreate command. A constructor reports failure by throwing.
template <typename T, typename Parent, typename... Arguments>
VkResult createObject(Parent parent, const VkAllocationCallbacks* callbacks, typename T::Handle* handle,
                      Arguments&&... arguments) {
    *handle = VK_NULL_HANDLE;
    *handle = allocatorFor(parent, callbacks).template create<T>(std::forward<Arguments>(arguments)...)->handle();
    return VK_SUCCESS;
}

/// The body of a vkDestroy command.
template <typename T, typename Parent>
void destroyObject(Parent parent, typename T::Handle handle, const VkAllocationCallbacks* callbacks) {
    allocatorFor(parent, callbacks).destroy(T::from(handle));
}

} // namespace scoria
