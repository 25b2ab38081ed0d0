#include "src/tile/tile_buffer.hpp"

#include "base/format/format.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace scoria {
namespace {

constexpr size_t kLineBytes = 64;
constexpr size_t kRowsAhead = 8;

enum class Direction : uint8_t { Load, Store };

using Words4 = uint32_t __attribute__((vector_size(16), may_alias));
using UnalignedWords4 = uint32_t __attribute__((vector_size(16), aligned(1), may_alias));

uint32_t planeCount(const Surface& surface) {
    return surface.samples * wordsPerTexel(formatInfo(surface.format).blockBytes);
}

template <Direction direction, uint32_t texelBytes>
void moveTexel(uint32_t* word, std::byte* texel) {
    for (uint32_t i = 0; i < wordsPerTexel(texelBytes); ++i, word += kPlaneWords, texel += 4) {
        if constexpr (direction == Direction::Load) {
            *word = 0;
            std::memcpy(word, texel, std::min(texelBytes, 4U));
        } else {
            std::memcpy(texel, word, std::min(texelBytes, 4U));
        }
    }
}

/// Moves two quads side by side, which are four texels of two rows.
template <Direction direction, uint32_t texelBytes>
void moveQuadPair(uint32_t* words, std::byte* upperTexels, size_t rowPitchBytes) {
    auto* quads = reinterpret_cast<Words4*>(words);
    auto* upper = reinterpret_cast<UnalignedWords4*>(upperTexels);
    auto* lower = reinterpret_cast<UnalignedWords4*>(upperTexels + rowPitchBytes);
    if constexpr (texelBytes == 4) {
        const Words4 a = direction == Direction::Load ? *upper : quads[0];
        const Words4 b = direction == Direction::Load ? *lower : quads[1];
        const Words4 first = __builtin_shufflevector(a, b, 0, 1, 4, 5);
        const Words4 second = __builtin_shufflevector(a, b, 2, 3, 6, 7);
        if constexpr (direction == Direction::Load) {
            quads[0] = first;
            quads[1] = second;
        } else {
            *upper = first;
            *lower = second;
        }
    } else if constexpr (texelBytes == 8) {
        Words4* highQuads = quads + kPlaneWords / 4;
        for (uint32_t i = 0; i < 2; ++i) {
            if constexpr (direction == Direction::Load) {
                quads[i] = __builtin_shufflevector(upper[i], lower[i], 0, 2, 4, 6);
                highQuads[i] = __builtin_shufflevector(upper[i], lower[i], 1, 3, 5, 7);
            } else {
                upper[i] = __builtin_shufflevector(quads[i], highQuads[i], 0, 4, 1, 5);
                lower[i] = __builtin_shufflevector(quads[i], highQuads[i], 2, 6, 3, 7);
            }
        }
    } else {
#pragma GCC unroll 8
        for (uint32_t i = 0; i < 8; ++i) {
            moveTexel<direction, texelBytes>(words + pixelInTile(i % 4, i / 4),
                                             upperTexels + i / 4 * rowPitchBytes + i % 4 * texelBytes);
        }
    }
}

template <Direction direction, uint32_t texelBytes>
void moveSample(uint32_t* plane, const Surface& surface, const TilePlace& place, uint32_t sample) {
    const size_t pitchBytes = surface.rowPitchBytes;
    std::byte* corner = surface.row(place.top, place.layer, sample) + size_t{texelBytes} * place.left;
    const PixelBounds pixels = place.pixels;
    const bool isWholeQuadPairs =
        (pixels.left | (pixels.right + 1)) % 4 == 0 && (pixels.top | (pixels.bottom + 1)) % 2 == 0;
    for (int32_t y = pixels.top; y <= pixels.bottom; y += isWholeQuadPairs ? 2 : 1) {
        uint32_t* words = plane + pixelInTile(0, y);
        std::byte* row = corner + y * pitchBytes;
        if (isWholeQuadPairs) {
            // Rows are too short for the hardware to see a stream in them.
            for (size_t bytes = 0; bytes < size_t{kTileSize} * texelBytes; bytes += kLineBytes) {
                __builtin_prefetch(row + kRowsAhead * pitchBytes + bytes);
                __builtin_prefetch(row + (kRowsAhead + 1) * pitchBytes + bytes);
            }
            for (int32_t x = pixels.left; x <= pixels.right; x += 4) {
                moveQuadPair<direction, texelBytes>(words + x * 4, row + size_t{texelBytes} * x, pitchBytes);
            }
        } else {
            for (int32_t x = pixels.left; x <= pixels.right; ++x) {
                moveTexel<direction, texelBytes>(words + pixelInTile(x, 0), row + size_t{texelBytes} * x);
            }
        }
    }
}

template <Direction direction>
void move(uint32_t* planes, const Surface& surface, const TilePlace& place) {
    const uint32_t texelBytes = formatInfo(surface.format).blockBytes;
    constexpr std::array kBySize = {moveSample<direction, 1>, moveSample<direction, 2>, moveSample<direction, 4>,
                                    moveSample<direction, 8>, moveSample<direction, 16>};
    const bool isThreeWords = texelBytes == 12;
    if (!(std::has_single_bit(texelBytes) || isThreeWords) || texelBytes > 16 || place.layer >= surface.layers) {
        return;
    }
    const auto moveOne = isThreeWords ? moveSample<direction, 12> : kBySize[std::countr_zero(texelBytes)];
    for (uint32_t sample = 0; sample < surface.samples; ++sample) {
        moveOne(planes + sample * wordsPerTexel(texelBytes) * kPlaneWords, surface, place, sample);
    }
}

} // namespace

void TileBuffer::layOut(const TileAttachments& attachments) {
    size_t count = 0;
    for (const TileAttachment& attachment : attachments) {
        count += planeCount(attachment.surface);
    }
    auto* next = reinterpret_cast<uint32_t*>(memory_.reserve(count * kPlaneBytes));
    for (uint32_t i = 0; i < kAttachmentCount; ++i) {
        planes_[i] = next;
        next += planeCount(attachments[i].surface) * kPlaneWords;
    }
}

void TileBuffer::fill(uint32_t attachment, const Surface& surface, const PixelBounds& pixels,
                      const TexelBits& value) const {
    const uint32_t wordCount = wordsPerTexel(formatInfo(surface.format).blockBytes);
    const bool isWholeBlockRows =
        pixels.left == 0 && pixels.right == kTileSize - 1 && (pixels.top | (pixels.bottom + 1)) % 4 == 0;
    for (uint32_t i = 0; i < surface.samples * wordCount; ++i) {
        uint32_t* plane = planes_[attachment] + i * kPlaneWords;
        const uint32_t word = value[i % wordCount];
        if (isWholeBlockRows) {
            std::fill(plane + pixelInTile(0, pixels.top), plane + pixelInTile(0, pixels.bottom + 1), word);
            continue;
        }
        for (int32_t y = pixels.top; y <= pixels.bottom; ++y) {
            for (int32_t x = pixels.left; x <= pixels.right; ++x) {
                plane[pixelInTile(x, y)] = word;
            }
        }
    }
}

void TileBuffer::load(uint32_t attachment, const TileAttachment& from, const TilePlace& place,
                      bool isFirstVisit) const {
    const Surface& surface = from.surface;
    if (from.isImplicit && isFirstVisit) {
        move<Direction::Load>(planes_[attachment], from.resolveSurface, place);
        const size_t sampleWords = size_t{planeCount(from.resolveSurface)} * kPlaneWords;
        for (uint32_t sample = 1; sample < surface.samples; ++sample) {
            std::copy_n(planes_[attachment], sampleWords, planes_[attachment] + sample * sampleWords);
        }
    } else {
        move<Direction::Load>(planes_[attachment], surface, place);
    }
    if (attachment == kDepthAttachment && surface.format != VK_FORMAT_D16_UNORM && !from.isUnrestricted) {
        // Depth compares as an integer, so unused bits and the sign of a zero must go.
        const uint32_t usedBits = surface.format == VK_FORMAT_D32_SFLOAT ? 0x7FFFFFFF : 0xFFFFFF;
        for (uint32_t& word : std::span(planes_[attachment], surface.samples * kPlaneWords)) {
            word &= usedBits;
        }
    }
}

void TileBuffer::store(uint32_t attachment, const Surface& surface, const TilePlace& place) const {
    move<Direction::Store>(planes_[attachment], surface, place);
}

TexelBits clearBits(uint32_t attachment, const TileAttachment& target, const VkClearValue& value) {
    VkClearColorValue color = value.color;
    if (attachment == kStencilAttachment) {
        color = {.uint32 = {value.depthStencil.stencil & 255}};
    } else if (attachment == kDepthAttachment) {
        color = {.float32 = {clampDepth(target, value.depthStencil.depth)}};
    }
    return encodeClearColor(target.surface.format, color);
}

float clampDepth(const TileAttachment& target, float depth) {
    if (target.isUnrestricted) {
        return depth;
    }
    return depth > 0 ? std::min(depth, 1.0F) : 0.0F;
}

} // namespace scoria
