#include "src/image/decoded_bands.hpp"

#include <atomic>
#include <bit>

namespace scoria {
namespace {

constexpr size_t kLeastBytes = 16 << 20;
constexpr uint32_t kBandBits = 5;

} // namespace

bool DecodedBands::suits(const ImagePlane& texels) {
    return texels.sizeBytes() >= kLeastBytes && !needsLargeOffsets(texels.sizeBytes()) && !texels.shape().is3d;
}

DecodedBands::DecodedBands(const ImagePlane& texels, uint32_t& bits)
    : start_(texels.surface(0).address), bits_(bits), shift_(std::bit_width(texels.sizeBytes() - 1) - kBandBits) {}

uint32_t DecodedBands::waiting() const {
    return std::atomic_ref(bits_).load();
}

/// The bands that start in this range of the plane.
uint32_t DecodedBands::between(uint64_t firstByte, uint64_t endByte) const {
    const auto below = [&](uint64_t byte) {
        return (uint64_t{1} << ((byte + (uint64_t{1} << shift_) - 1) >> shift_)) - 1;
    };
    return static_cast<uint32_t>(below(endByte) & ~below(firstByte));
}

uint32_t DecodedBands::touchedBy(const Surface& rows) const {
    const uint64_t first = rows.address - start_;
    return between(first >> shift_ << shift_, first + spannedBytes(rows));
}

uint32_t DecodedBands::filledBy(const Surface& rows) const {
    const uint64_t first = rows.address - start_;
    return between(first, (first + rows.height * rows.rowPitchBytes) >> shift_ << shift_);
}

void DecodedBands::markWaiting(uint32_t bands) const {
    std::atomic_ref(bits_) |= bands;
}

void DecodedBands::markDecoded(uint32_t bands) const {
    std::atomic_ref(bits_) &= ~bands;
}

} // namespace scoria
