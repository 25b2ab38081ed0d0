#include "src/transfer/poison.hpp"

#include "base/format/format.hpp"
#include "scoria/address.hpp"

namespace scoria {
namespace {

VkFormat integersOfSize(uint32_t texelBytes) {
    switch (texelBytes) {
    case 1: return VK_FORMAT_R8_UINT;
    case 2: return VK_FORMAT_R16_UINT;
    case 3: return VK_FORMAT_R8G8B8_UINT;
    case 4: return VK_FORMAT_R32_UINT;
    case 6: return VK_FORMAT_R16G16B16_UINT;
    case 8: return VK_FORMAT_R32G32_UINT;
    case 12: return VK_FORMAT_R32G32B32_UINT;
    default: return VK_FORMAT_R32G32B32A32_UINT;
    }
}

} // namespace

PoisonFill poisonFill(Surface surface, Poison cause, uint32_t seed) {
    const FormatInfo& format = formatInfo(surface.format);
    uint32_t word = poisonWord(cause, seed);
    if (format.hasDepth()) {
        return {surface, {.float32 = {0.25F + static_cast<float>(word % 64) / 256}}};
    }
    word &= format.blockBytes % 4 == 0 ? UINT32_MAX : format.blockBytes % 2 == 0 ? UINT16_MAX : UINT8_MAX;
    surface.format = integersOfSize(format.blockBytes);
    return {surface, {.uint32 = {word, word, word, word}}};
}

FoundPoison findPoison(const Surface& surface, uint32_t seed) {
    FoundPoison found;
    const size_t texelBytes = formatInfo(surface.format).blockBytes;
    for (uint32_t layer = 0; layer < surface.layers && texelBytes % 4 == 0; ++layer) {
        for (uint32_t y = 0; y < surface.height; ++y) {
            const std::byte* row = surface.row(y, layer);
            for (uint32_t x = 0; x < surface.width; ++x) {
                const Poison cause = poisonIn(readUnaligned<uint32_t>(row, x * texelBytes), seed);
                if (cause != Poison::None && found.texelCount++ == 0) {
                    found = {cause, x, y, 1};
                }
            }
        }
    }
    return found;
}

} // namespace scoria
