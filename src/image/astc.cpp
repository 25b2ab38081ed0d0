#include "src/image/astc.hpp"

#include "base/format/format.hpp"

#include <algorithm>
#include <array>
#include <astcenc.h>
#include <cstring>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

namespace scoria {
namespace {

void check(astcenc_error status) {
    if (status != ASTCENC_SUCCESS) {
        throw std::runtime_error(astcenc_get_error_string(status));
    }
}

/// A context takes milliseconds to build and serves one image at a time, so each thread keeps its latest.
astcenc_context* contextFor(const FormatInfo& format) {
    thread_local std::unique_ptr<astcenc_context, void (*)(astcenc_context*)> context(nullptr, astcenc_context_free);
    thread_local const FormatInfo* contextFormat = nullptr;
    if (contextFormat != &format) {
        const astcenc_profile profile = format.numeric == NumericFormat::Srgb ? ASTCENC_PRF_LDR_SRGB : ASTCENC_PRF_LDR;
        astcenc_config config;
        check(astcenc_config_init(profile, format.blockWidth, format.blockHeight, 1, ASTCENC_PRE_FASTEST,
                                  ASTCENC_FLG_DECOMPRESS_ONLY, &config));
        astcenc_context* created = nullptr;
        check(astcenc_context_alloc(&config, 1, &created));
        context.reset(created);
        contextFormat = &format;
    }
    return context.get();
}

/// In halves, the library gives NaNs for an invalid block, where the LDR profile has magenta.
void markErrors(std::span<std::byte> halves) {
    constexpr uint16_t kOne = 0x3c00;
    constexpr std::array<uint16_t, 4> kMagenta = {kOne, 0, kOne, kOne};
    for (size_t offset = 0; offset < halves.size(); offset += sizeof kMagenta) {
        uint16_t red = 0;
        std::memcpy(&red, &halves[offset], sizeof red);
        if (red > kOne) {
            std::memcpy(&halves[offset], kMagenta.data(), sizeof kMagenta);
        }
    }
}

} // namespace

void decodeAstc(const Surface& blocks, const Surface& texels, const RowRun& run) {
    const FormatInfo& format = formatInfo(blocks.format);
    astcenc_context* context = contextFor(format);
    const astcenc_swizzle identity = {ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
    // The library writes tight rows.
    const size_t rowBytes = size_t{texels.width} * formatInfo(format.decoded).blockBytes;
    const astcenc_type type = format.numeric == NumericFormat::Srgb ? ASTCENC_TYPE_U8 : ASTCENC_TYPE_F16;
    std::vector<std::byte> strip(rowBytes * format.blockHeight);
    void* slice = strip.data();
    for (uint32_t row = run.firstRow; row < run.endRow; ++row) {
        const uint32_t top = row * format.blockHeight;
        const uint32_t height = std::min<uint32_t>(texels.height - top, format.blockHeight);
        astcenc_image image = {texels.width, height, 1, type, &slice};
        check(astcenc_decompress_image(context, reinterpret_cast<const uint8_t*>(blocks.row(row, run.layer)),
                                       size_t{blocks.width} * format.blockBytes, &image, &identity, 0));
        check(astcenc_decompress_reset(context));
        if (type == ASTCENC_TYPE_F16) {
            markErrors(strip);
        }
        for (uint32_t y = 0; y < height; ++y) {
            std::memcpy(texels.row(top + y, run.layer), &strip[y * rowBytes], rowBytes);
        }
    }
}

} // namespace scoria
