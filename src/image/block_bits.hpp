// Reads the fields of compressed blocks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace scoria {

inline uint64_t littleEndian64(const std::byte* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof(word));
    return word;
}

constexpr int bitField(uint64_t word, int lowestBit, int count) {
    return static_cast<int>(word >> lowestBit & ((uint64_t{1} << count) - 1));
}

constexpr int signExtend(int value, int bits) {
    return static_cast<int>(static_cast<uint32_t>(value) << (32 - bits)) >> (32 - bits);
}

/// From 4 to 8 bits, by repeating the highest ones.
constexpr int widenTo8Bits(int value, int bits) {
    return value << (8 - bits) | value >> (2 * bits - 8);
}

/// The 128 bits of a block, from the lowest up.
class BitStream {
public:
    explicit BitStream(const std::byte* block) : low_(littleEndian64(block)), high_(littleEndian64(block + 8)) {}

    /// Takes up to 16 bits.
    int take(int count) {
        const int value = bitField(low_, 0, count);
        low_ = low_ >> count | high_ << 1 << (63 - count);
        high_ >>= count;
        return value;
    }

private:
    uint64_t low_;
    uint64_t high_;
};

} // namespace scoria
