#include "src/inspect/named_images.hpp"

#include "src/image/image_storage.hpp"

#include <atomic>
#include <chrono>

namespace scoria {

uint64_t nextOrder() {
    static std::atomic<uint64_t> latest = 0;
    const uint64_t now = std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
    uint64_t seen = latest;
    while (!latest.compare_exchange_weak(seen, std::max(now, seen + 1))) {
    }
    return std::max(now, seen + 1);
}

VkImageAspectFlags aspectOfPlane(const ImageStorage& image, uint32_t plane) {
    switch (image.format().kind) {
    case FormatKind::Planar: return VK_IMAGE_ASPECT_PLANE_0_BIT << plane;
    case FormatKind::DepthStencil: return plane == 0 ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
    default: return image.format().aspects();
    }
}

bool isLayered(const ImageStorage& image) {
    return image.shape().layers > 1 || image.shape().extent.depth > 1;
}

void NamedImages::set(const void* image, const ImageStorage& storage, const std::string& name) {
    Entry entry = {name, nextOrder()};
    // Nothing draws to a compressed image.
    for (uint32_t plane = 0; plane < storage.format().planeCount && !storage.format().isCompressed(); ++plane) {
        if (!storage.surface({.plane = plane})) {
            continue;
        }
        for (uint32_t level = 0; level < storage.shape().levels; ++level) {
            const Surface surface = storage.surface({plane, level, {}, kWholeLevel});
            entry.levels.push_back({surface, {aspectOfPlane(storage, plane), level, 0, isLayered(storage)}});
            entry.reach = entry.reach.joinedWith(reachOf(surface));
        }
    }
    const std::scoped_lock lock(mutex_);
    if (name.empty() || entry.levels.empty()) {
        entries_.erase(image);
    } else if (const auto [known, isNew] = entries_.try_emplace(image, entry); !isNew) {
        entry.order = known->second.order;
        known->second = std::move(entry);
    }
}

void NamedImages::forget(const void* image) {
    const std::scoped_lock lock(mutex_);
    entries_.erase(image);
}

void NamedImages::forget(AddressRange memory) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(entries_, [&](const auto& pair) { return pair.second.reach.overlaps(memory); });
}

void NamedImages::forEachIn(AddressRange range, FunctionRef<void(const NamedTexels&)> visit) const {
    const std::scoped_lock lock(mutex_);
    for (const auto& [image, entry] : entries_) {
        if (range.isEmpty() || !entry.reach.overlaps(range)) {
            continue;
        }
        for (Level level : entry.levels) {
            for (uint32_t& layer = level.part.layer; layer < level.surface.layers; ++layer) {
                const Surface texels =
                    crop(level.surface, {0, 0, static_cast<int32_t>(layer)}, {UINT32_MAX, UINT32_MAX, 1});
                if (reachOf(texels).overlaps(range)) {
                    visit({texels, entry.name, level.part, entry.order});
                }
            }
        }
    }
}

} // namespace scoria
