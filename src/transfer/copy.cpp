#include "src/transfer/copy.hpp"

#include "base/format/format.hpp"
#include "src/image/image_plane.hpp"
#include "src/image/row_runs.hpp"
#include "src/system/workers.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

/// One texel, repeated for long enough that memcpy() runs at full speed.
class Pattern {
public:
    Pattern(const void* texel, size_t texelBytes) {
        std::memcpy(bytes_.data(), texel, texelBytes);
        for (size_t filled = texelBytes; filled < bytes_.size(); filled *= 2) {
            std::memcpy(&bytes_[filled], bytes_.data(), std::min(filled, bytes_.size() - filled));
        }
    }

    void fill(std::span<std::byte> to) const {
        for (size_t done = 0; done < to.size(); done += bytes_.size()) {
            std::memcpy(&to[done], bytes_.data(), std::min(bytes_.size(), to.size() - done));
        }
    }

private:
    /// A multiple of every texel's size.
    std::array<std::byte, size_t{3} * 2048> bytes_;
};

void forEachPiece(Workers& workers, std::span<std::byte> bytes, FunctionRef<void(std::span<std::byte>)> visit) {
    const auto pieceCount = static_cast<uint32_t>((bytes.size() + kTaskBytes - 1) / kTaskBytes);
    workers.forEach(pieceCount, [&](uint32_t piece) {
        const std::span<std::byte> rest = bytes.subspan(piece * kTaskBytes);
        visit(rest.first(std::min(rest.size(), kTaskBytes)));
    });
}

size_t rowBytesOf(const Surface& surface) {
    return size_t{surface.width} * formatInfo(surface.format).blockBytes;
}

} // namespace

void copyBytes(Workers& workers, const std::byte* from, std::span<std::byte> to) {
    forEachPiece(workers, to, [&](std::span<std::byte> piece) {
        std::memmove(piece.data(), from + (piece.data() - to.data()), piece.size());
    });
}

void fillWords(Workers& workers, std::span<std::byte> to, uint32_t word) {
    const Pattern pattern(&word, sizeof(word));
    forEachPiece(workers, to.first(to.size() - to.size() % sizeof(word)),
                 [&](std::span<std::byte> piece) { pattern.fill(piece); });
}

void copySurface(Workers& workers, const Surface& from, const Surface& to) {
    Surface both = crop(to, {}, {from.width, from.height, from.layers});
    both.samples = std::min(from.samples, to.samples);
    const size_t rowBytes = std::min(rowBytesOf(from), rowBytesOf(both));
    forEachRowRun(workers, both, rowBytesOf(both), [&](const RowRun& run) {
        for (uint32_t y = run.firstRow; y < run.endRow; ++y) {
            std::memmove(to.row(y, run.layer, run.sample), from.row(y, run.layer, run.sample), rowBytes);
        }
    });
}

void clearSurface(Workers& workers, const Surface& surface, const VkClearColorValue& color) {
    // A texel of four 64-bit components is twice as long as a clear value. Clearing one is invalid, and zeros the rest.
    std::array<uint32_t, 8> texel = {};
    std::ranges::copy(encodeClearColor(surface.format, color), texel.begin());
    const Pattern pattern(texel.data(), formatInfo(surface.format).blockBytes);
    const size_t rowBytes = rowBytesOf(surface);
    forEachRowRun(workers, surface, rowBytes, [&](const RowRun& run) {
        for (uint32_t y = run.firstRow; y < run.endRow; ++y) {
            pattern.fill({surface.row(y, run.layer, run.sample), rowBytes});
        }
    });
}

} // namespace scoria
