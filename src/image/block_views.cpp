#include "src/image/block_views.hpp"

#include <utility>

namespace scoria {

BlockViews::~BlockViews() {
    for (const Entry* entry = first_; entry != nullptr;) {
        delete std::exchange(entry, entry->next);
    }
}

BlockViews::Entry& BlockViews::takeEntry() {
    for (Entry* entry = first_; entry != nullptr; entry = entry->next) {
        if (!entry->isTaken && !entry->isTaken.exchange(true)) {
            return *entry;
        }
    }
    auto* added = new Entry;
    added->next = first_;
    while (!first_.compare_exchange_weak(added->next, added)) {
    }
    return *added;
}

uint32_t& BlockViews::add(const ImageStorage& storage, const ImageRegion& region) {
    Entry& entry = takeEntry();
    const std::scoped_lock lock(entry.mutex);
    entry.storage = &storage;
    entry.region = region;
    return entry.mark;
}

void BlockViews::remove(const uint32_t& mark) {
    Entry* entry = first_;
    while (&entry->mark != &mark) {
        entry = entry->next;
    }
    const std::scoped_lock lock(entry->mutex);
    std::atomic_ref(entry->mark) = 0;
    entry->isTaken = false;
}

void BlockViews::decodeWritten(Workers& workers) {
    for (Entry* entry = first_; entry != nullptr; entry = entry->next) {
        const std::atomic_ref mark(entry->mark);
        // Another job may have taken this one's mark, and must then be waited for.
        if (mark == 0 && entry->decoderCount == 0) {
            continue;
        }
        const std::scoped_lock lock(entry->mutex);
        ++entry->decoderCount;
        if (mark.exchange(0) != 0) {
            entry->storage->decodeAlone(workers, entry->region);
        }
        --entry->decoderCount;
    }
}

} // namespace scoria
