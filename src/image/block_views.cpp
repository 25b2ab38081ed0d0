#include "src/image/block_views.hpp"

namespace scoria {

void BlockViews::add(const ImageData& view, const ImageStorage& storage, const ImageRegion& region) {
    const std::scoped_lock lock(mutex_);
    entries_.push_back({&view, &storage, region});
    isEmpty_ = false;
}

void BlockViews::remove(const ImageData& view) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [&](const Entry& entry) { return entry.view == &view; });
    isEmpty_ = entries_.empty();
}

void BlockViews::decodeWritten(Workers& workers) {
    if (isEmpty_) {
        return;
    }
    const std::scoped_lock lock(mutex_);
    for (const Entry& entry : entries_) {
        if (std::atomic_ref(entry.view->isWritten).exchange(0) != 0) {
            entry.storage->decodeAlone(workers, entry.region);
        }
    }
}

} // namespace scoria
