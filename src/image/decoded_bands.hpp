// A large compressed image is decoded only as far as it is read. Its decoded texels lie in 32 bands of equal size, and
// a word after them has a bit for each band that waits. A row of blocks waits if all the bands that it touches do.
#pragma once

#include "src/image/image_plane.hpp"

namespace scoria {

class DecodedBands {
public:
    /// What the word takes in the image's memory.
    static constexpr size_t kStateBytes = 64;

    /// Smaller images are quick to decode, and would gain less than the test costs at each sample.
    static bool suits(const ImagePlane& texels);

    /// `bits` is the word. The plane must be bound.
    DecodedBands(const ImagePlane& texels, uint32_t& bits);

    [[nodiscard]] uint32_t shift() const { return shift_; }
    [[nodiscard]] uint32_t waiting() const;
    /// Those that `rows` touch, and those that they fill. They are of one layer.
    [[nodiscard]] uint32_t touchedBy(const Surface& rows) const;
    [[nodiscard]] uint32_t filledBy(const Surface& rows) const;
    void markWaiting(uint32_t bands) const;
    void markDecoded(uint32_t bands) const;

private:
    [[nodiscard]] uint32_t between(uint64_t firstByte, uint64_t endByte) const;

    const std::byte* start_;
    uint32_t& bits_;
    uint32_t shift_;
};

} // namespace scoria
