// The uncompressed views of a device's compressed images. Shaders and render passes write blocks through them, and
// mark the view's ImageData as written; the end of each dispatch and render pass then decodes those blocks.
// Any queue may take a mark away at any time, so a mark must follow its write.
#pragma once

#include "src/image/image_storage.hpp"

#include <atomic>
#include <mutex>
#include <vector>

namespace scoria {

class BlockViews {
public:
    void add(const ImageData& view, const ImageStorage& storage, const ImageRegion& region);
    void remove(const ImageData& view);
    void decodeWritten(Workers& workers);

private:
    struct Entry {
        const ImageData* view;
        const ImageStorage* storage;
        ImageRegion region;
    };

    std::atomic<bool> isEmpty_ = true; ///< Spares most applications the lock.
    std::mutex mutex_;
    std::vector<Entry> entries_;
};

} // namespace scoria
