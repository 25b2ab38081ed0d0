// The uncompressed views of a device's compressed images. Shaders and render passes write blocks through them, and
// set the view's mark; the end of each dispatch and render pass then decodes those blocks.
// Any job may take a mark away at any time, so a mark must follow its write.
#pragma once

#include "src/image/image_storage.hpp"

#include <atomic>
#include <mutex>

namespace scoria {

class BlockViews {
public:
    BlockViews() = default;
    BlockViews(const BlockViews&) = delete;
    BlockViews& operator=(const BlockViews&) = delete;
    ~BlockViews();

    /// Gives the view's mark, which is zero.
    uint32_t& add(const ImageStorage& storage, const ImageRegion& region);
    void remove(const uint32_t& mark);
    /// It takes a lock only of a view that has been written.
    void decodeWritten(Workers& workers);

private:
    /// Entries are used again, and never leave the list, so it can be walked at any time.
    struct Entry {
        Entry* next = nullptr;
        uint32_t mark = 0;
        std::atomic<uint32_t> decoderCount = 0;
        std::atomic<bool> isTaken = true;
        std::mutex mutex; ///< Guards the rest, and is held while they are decoded.
        const ImageStorage* storage = nullptr;
        ImageRegion region;
    };

    Entry& takeEntry();

    std::atomic<Entry*> first_ = nullptr;
};

} // namespace scoria
