// The objects that a pool has allocated, which it frees when it is reset or destroyed.
#pragma once

#include "icd/core/object.hpp"

#include <vector>

namespace scoria {

/// `Child` has a member `size_t indexInPool`, which makes freeing one take constant time.
template <typename Child>
class ChildList {
public:
    using Handle = typename Child::Handle;

    explicit ChildList(const Allocator& allocator) : allocator_(allocator) {}
    ChildList(const ChildList&) = delete;
    ChildList& operator=(const ChildList&) = delete;
    ~ChildList() { freeAll(); }

    [[nodiscard]] std::span<Child* const> all() const { return children_; }

    /// Fills `handles` with `create(allocator, index)`. If one fails, all are freed and left null.
    template <typename Create>
    void allocate(std::span<Handle> handles, const Create& create) {
        std::fill(handles.begin(), handles.end(), Handle{});
        if (children_.capacity() < children_.size() + handles.size()) {
            children_.reserve(2 * children_.size() + handles.size());
        }
        try {
            for (size_t index = 0; index < handles.size(); ++index) {
                Child* child = create(allocator_, index);
                child->indexInPool = children_.size();
                children_.push_back(child);
                handles[index] = child->handle();
            }
        } catch (...) {
            free(handles);
            std::fill(handles.begin(), handles.end(), Handle{});
            throw;
        }
    }

    /// Null handles are passed over.
    void free(std::span<const Handle> handles) {
        for (const Handle handle : handles) {
            if (Child* child = Child::from(handle)) {
                children_.back()->indexInPool = child->indexInPool;
                children_[child->indexInPool] = children_.back();
                children_.pop_back();
                allocator_.destroy(child);
            }
        }
    }

    void freeAll() {
        for (Child* child : children_) {
            allocator_.destroy(child);
        }
        children_.clear();
    }

private:
    Allocator allocator_;
    std::vector<Child*> children_;
};

} // namespace scoria
