#include "src/inspect/pass_history.hpp"

#include "base/format/format.hpp"
#include "src/image/surfaces.hpp"

#include <algorithm>
#include <bit>

namespace scoria {
namespace {

using records::Effect;

records::Writer doing(records::Writer writer, Effect effect, const char* command = nullptr) {
    writer.effect = effect;
    writer.command = command != nullptr ? command : writer.command;
    return writer;
}

/// Calls `visit` with those of the layers that the pass draws to.
void forEachLayer(const RenderTargets& targets, uint32_t first, uint32_t count, FunctionRef<void(uint32_t)> visit) {
    const bool isMultiview = targets.viewMask != 0;
    const uint32_t end = isMultiview ? std::bit_width(targets.viewMask) : std::min(first + count, kMaxImageLayers);
    for (uint32_t layer = isMultiview ? 0 : first; layer < end; ++layer) {
        if (!isMultiview || (targets.viewMask >> layer & 1) != 0) {
            visit(layer);
        }
    }
}

Surface partOf(const Surface& surface, VkRect2D rect, uint32_t layer) {
    return crop(surface, {rect.offset.x, rect.offset.y, static_cast<int32_t>(layer)},
                {rect.extent.width, rect.extent.height, 1});
}

} // namespace

Surface areaOf(const RenderTargets& targets, const Surface& surface) {
    const uint32_t layers = targets.viewMask != 0 ? std::bit_width(targets.viewMask) : targets.layerCount;
    const VkRect2D& area = targets.area;
    return crop(surface, {area.offset.x, area.offset.y, 0}, {area.extent.width, area.extent.height, layers});
}

PassHistory::PassHistory(PixelHistory& history, const RenderTargets& targets, records::Writer pass)
    : history_(history), targets_(targets), pass_(std::move(pass)) {
    PixelHistory::Hand load(history_, doing(pass_, Effect::Cleared, "clear at the start of a render pass"));
    targets.forEachAttachment([&](const Attachment& attachment) {
        if (!attachment.surface) {
            return;
        }
        const Surface area = areaOf(targets, attachment.surface);
        Surface copy = withSamples(area, area.samples);
        auto memory = std::make_unique_for_overwrite<std::byte[]>(spannedBytes(copy));
        copy.address = memory.get();
        for (uint32_t layer = 0; layer < area.layers; ++layer) {
            for (uint32_t row = 0; row < area.samples * area.height; ++row) {
                const uint32_t y = row % area.height;
                const uint32_t sample = row / area.height;
                std::copy_n(area.row(y, layer, sample), copy.rowPitchBytes, copy.row(y, layer, sample));
            }
        }
        watched_.push_back({&attachment, area, formatInfo(area.format).isColor(), copy, std::move(memory)});
        if (attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR) {
            forEachLayer(targets, 0, targets.layerCount,
                         [&](uint32_t layer) { load.clear(partOf(attachment.surface, targets.area, layer)); });
        }
    });
}

template <typename Visit>
void PassHistory::compare(Watched& watched, VkRect2D rect, uint32_t layer, const Visit& visit) {
    rect.offset = {rect.offset.x - targets_.area.offset.x, rect.offset.y - targets_.area.offset.y};
    const Surface now = partOf(watched.area, rect, layer);
    const Surface before = partOf(watched.copy, rect, layer);
    const size_t texelBytes = formatInfo(now.format).blockBytes;
    for (uint32_t y = 0; y < now.height && now.layers != 0; ++y) {
        for (uint32_t x = 0; x < now.width; ++x) {
            bool hasChanged = false;
            for (uint32_t sample = 0; sample < now.samples; ++sample) {
                const std::byte* texel = now.row(y, 0, sample) + x * texelBytes;
                std::byte* old = before.row(y, 0, sample) + x * texelBytes;
                hasChanged = hasChanged || std::memcmp(texel, old, texelBytes) != 0;
                std::memcpy(old, texel, texelBytes);
            }
            visit(now.row(y, 0) + x * texelBytes, x, y, hasChanged);
        }
    }
}

void PassHistory::noteDraw(records::Writer draw, const std::deque<TileVisit>& visits) {
    PixelHistory::Hand changing(history_, doing(draw, Effect::Changed));
    PixelHistory::Hand shading(history_, doing(std::move(draw), Effect::Shaded));
    for (const TileVisit& visit : visits) {
        const PixelBounds& pixels = visit.place.pixels;
        const VkRect2D rect = {{visit.place.left + pixels.left, visit.place.top + pixels.top},
                               {static_cast<uint32_t>(pixels.right - pixels.left + 1),
                                static_cast<uint32_t>(pixels.bottom - pixels.top + 1)}};
        for (Watched& watched : watched_) {
            compare(watched, rect, visit.place.layer,
                    [&](const std::byte* texel, uint32_t x, uint32_t y, bool hasChanged) {
                        if (hasChanged) {
                            changing.write(texel);
                        } else if (watched.isColor && visit.isShaded[(pixels.top + y) * kTileSize + pixels.left + x]) {
                            shading.write(texel);
                        }
                    });
        }
    }
}

void PassHistory::noteClear(records::Writer clear, const VkClearAttachment& attachment, const VkClearRect& rect) {
    const auto isCleared = [&](const Attachment* target) {
        if (target == &targets_.depth || target == &targets_.stencil) {
            return (attachment.aspectMask &
                    (target == &targets_.depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT)) != 0;
        }
        return (attachment.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) != 0 &&
               target - targets_.colors.data() == attachment.colorAttachment;
    };
    PixelHistory::Hand hand(history_, doing(std::move(clear), Effect::Cleared));
    for (Watched& watched : watched_) {
        if (isCleared(watched.attachment)) {
            forEachLayer(targets_, rect.baseArrayLayer, rect.layerCount, [&](uint32_t layer) {
                compare(watched, rect.rect, layer, [](auto... /*texel*/) {});
                hand.clear(partOf(watched.attachment->surface, rect.rect, layer));
            });
        }
    }
}

void PassHistory::noteResolves() {
    PixelHistory::Hand hand(history_, doing(pass_, Effect::Copied, "resolve at the end of a render pass"));
    for (const Watched& watched : watched_) {
        if (const Surface& to = watched.attachment->resolveSurface) {
            forEachLayer(targets_, 0, targets_.layerCount, [&](uint32_t layer) {
                hand.copy(partOf(watched.attachment->surface, targets_.area, layer), partOf(to, targets_.area, layer));
            });
        }
    }
}

} // namespace scoria
