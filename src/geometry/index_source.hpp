// The part of a bound index buffer that a draw can read. Positions count from the draw's first index, and those
// outside the bound range read as zero.
#pragma once

#include "src/state/graphics_state.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {

class IndexSource {
public:
    IndexSource(const IndexBuffer& buffer, uint32_t firstIndex) : buffer_(buffer) {
        const uint64_t bound = buffer.sizeBytes >> (buffer.indexBytes / 2);
        if (firstIndex < bound) {
            first_ = buffer.address + uint64_t{firstIndex} * buffer.indexBytes;
            readable_ = static_cast<uint32_t>(std::min<uint64_t>(bound - firstIndex, UINT32_MAX));
        }
    }

    /// How many of the positions from `begin` up to `end` are inside the range.
    [[nodiscard]] uint32_t readableIn(uint32_t begin, uint32_t end) const {
        return std::clamp(readable_, begin, end) - begin;
    }

    [[nodiscard]] const std::byte* addressOf(uint32_t position) const {
        return first_ + uint64_t{std::min(position, readable_)} * buffer_.indexBytes;
    }

    [[nodiscard]] uint32_t at(uint32_t position) const {
        uint32_t index = 0;
        if (position < readable_) {
            std::memcpy(&index, addressOf(position), buffer_.indexBytes);
        }
        return index;
    }

    /// The position of the first restart from `begin` on, or `end`.
    [[nodiscard]] uint32_t findRestart(uint32_t begin, uint32_t end) const {
        const uint32_t count = readableIn(begin, end);
        const uint32_t found = buffer_.indexBytes == 1   ? find<uint8_t>(begin, count)
                               : buffer_.indexBytes == 2 ? find<uint16_t>(begin, count)
                                                         : find<uint32_t>(begin, count);
        return found < count || buffer_.restartIndex == 0 ? begin + found : end;
    }

private:
    template <typename Index>
    [[nodiscard]] uint32_t find(uint32_t begin, uint32_t count) const {
        const auto* indices = reinterpret_cast<const Index*>(addressOf(begin));
        return static_cast<uint32_t>(std::find(indices, indices + count, buffer_.restartIndex) - indices);
    }

    const IndexBuffer& buffer_;
    const std::byte* first_ = nullptr;
    uint32_t readable_ = 0;
};

} // namespace scoria
