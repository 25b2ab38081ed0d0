#include "src/image/decoder.hpp"

#include "base/format/format.hpp"
#include "src/image/astc.hpp"
#include "src/image/block_decoders.hpp"
#include "src/image/row_runs.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

constexpr size_t kBlockCostBytes = 512;

template <typename Decode>
void decodeRun(const Surface& blocks, const Surface& texels, const RowRun& run, const Decode& decode) {
    const size_t blockBytes = formatInfo(blocks.format).blockBytes;
    for (uint32_t row = run.firstRow; row < run.endRow; ++row) {
        const uint32_t height = std::min(texels.height - row * 4, 4U);
        for (size_t column = 0; column < blocks.width; ++column) {
            const auto block = decode(blocks.row(row, run.layer) + column * blockBytes);
            constexpr size_t kTexelBytes = sizeof(block[0]);
            const size_t width = texels.width - column * 4;
            for (uint32_t y = 0; y < height; ++y) {
                std::byte* to = texels.row(row * 4 + y, run.layer) + column * 4 * kTexelBytes;
                if (width >= 4) {
                    std::memcpy(to, &block[y * 4], 4 * kTexelBytes);
                } else {
                    std::memcpy(to, &block[y * 4], width * kTexelBytes);
                }
            }
        }
    }
}

Block<std::array<uint16_t, 2>> decodeTwo(Block<uint16_t> (*decode)(const std::byte*, bool), const std::byte* block,
                                         bool isSigned) {
    const Block<uint16_t> red = decode(block, isSigned);
    const Block<uint16_t> green = decode(block + 8, isSigned);
    Block<std::array<uint16_t, 2>> texels;
    for (size_t texel = 0; texel < texels.size(); ++texel) {
        texels[texel] = {red[texel], green[texel]};
    }
    return texels;
}

void decodeRun(const Surface& blocks, const Surface& texels, const RowRun& run) {
    const FormatInfo& format = formatInfo(blocks.format);
    const bool isSigned = hasSignedBlocks(format);
    const auto with = [&](const auto& decode) { decodeRun(blocks, texels, run, decode); };
    using Bytes = const std::byte*;
    switch (format.compression) {
    case Compression::Bc1Rgb: return with([](Bytes block) { return decodeBc1(block, Bc1Order::Black); });
    case Compression::Bc1Rgba: return with([](Bytes block) { return decodeBc1(block, Bc1Order::Transparent); });
    case Compression::Bc2: return with(decodeBc2);
    case Compression::Bc3: return with(decodeBc3);
    case Compression::Bc4: return with([&](Bytes block) { return decodeBc4(block, isSigned); });
    case Compression::Bc5: return with([&](Bytes block) { return decodeTwo(decodeBc4, block, isSigned); });
    case Compression::Bc6h: return with([&](Bytes block) { return decodeBc6h(block, isSigned); });
    case Compression::Bc7: return with(decodeBc7);
    case Compression::Etc2Rgb: return with([](Bytes block) { return decodeEtc2(block, false); });
    case Compression::Etc2RgbA1: return with([](Bytes block) { return decodeEtc2(block, true); });
    case Compression::Etc2Rgba: return with(decodeEtc2WithAlpha);
    case Compression::EacR: return with([&](Bytes block) { return decodeEac(block, isSigned); });
    case Compression::EacRg: return with([&](Bytes block) { return decodeTwo(decodeEac, block, isSigned); });
    case Compression::Astc: return decodeAstc(blocks, texels, run);
    case Compression::None: return;
    }
}

} // namespace

void decodeBlocks(Workers& workers, const Surface& blocks, const Surface& texels) {
    forEachRowRun(workers, blocks, blocks.width * kBlockCostBytes,
                  [&](const RowRun& run) { decodeRun(blocks, texels, run); });
}

} // namespace scoria
