// Eight floats or eight masks, with the same arithmetic on every instruction set, and the few things that the
// compiler's own vectors cannot say. On ARM64 they are pairs of NEON vectors, since GCC would compare wider ones lane
// by lane.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>

#if defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace scoria::hierarchy {

#if defined(__aarch64__)

template <typename Lane>
struct [[gnu::may_alias]] Halves {
    // NOLINTNEXTLINE(modernize-use-using): an alias would drop the attributes.
    typedef Lane Half __attribute__((vector_size(16), aligned(4)));

    Halves() = default;
    Halves(Half low, Half high) : low(low), high(high) {}
    Halves(Lane all) : low{all, all, all, all}, high(low) {}
    Halves(Lane a, Lane b, Lane c, Lane d, Lane e, Lane f, Lane g, Lane h) : low{a, b, c, d}, high{e, f, g, h} {}

    Lane operator[](uint32_t lane) const { return reinterpret_cast<const Lane*>(this)[lane]; }
    Halves operator~() const { return {~low, ~high}; }

#define SCORIA_ON_HALVES(Result, op)                                                                                   \
    friend Result operator op(const Halves& a, const Halves& b) { return {a.low op b.low, a.high op b.high}; }
    SCORIA_ON_HALVES(Halves, +)
    SCORIA_ON_HALVES(Halves, -)
    SCORIA_ON_HALVES(Halves, *)
    SCORIA_ON_HALVES(Halves, /)
    SCORIA_ON_HALVES(Halves, &)
    SCORIA_ON_HALVES(Halves, |)
    SCORIA_ON_HALVES(Halves<int32_t>, <)
    SCORIA_ON_HALVES(Halves<int32_t>, <=)
    SCORIA_ON_HALVES(Halves<int32_t>, >)
    SCORIA_ON_HALVES(Halves<int32_t>, ==)
#undef SCORIA_ON_HALVES

    friend Halves choose(const Halves<int32_t>& masks, const Halves& a, const Halves& b) {
        return {masks.low ? a.low : b.low, masks.high ? a.high : b.high};
    }

    Half low;
    Half high;
};

using Floats = Halves<float>;
using Masks = Halves<int32_t>;

#define SCORIA_CHOOSE(masks, a, b) choose(masks, a, b)

/// Lane i of `to` is lane `kLanes[i]` of `a`, or with 8 added, of `b`. Each half of `to` takes from one half of them.
template <int... kLanes>
void shuffle(const Masks& a, const Masks& b, Masks& to) {
    constexpr int kFrom[] = {(kLanes % 4 + kLanes / 8 * 4)...};
    constexpr bool kIsHigh[] = {(kLanes % 8 >= 4)...};
    to = {__builtin_shufflevector(kIsHigh[0] ? a.high : a.low, kIsHigh[0] ? b.high : b.low, kFrom[0], kFrom[1],
                                  kFrom[2], kFrom[3]),
          __builtin_shufflevector(kIsHigh[4] ? a.high : a.low, kIsHigh[4] ? b.high : b.low, kFrom[4], kFrom[5],
                                  kFrom[6], kFrom[7])};
}

/// NEON is part of every ARM64 CPU.
struct PortableBits {
    static void permute(const Masks& from, const Masks& lanes, Masks& to) {
        const uint8x16x2_t table = {vreinterpretq_u8_s32(from.low), vreinterpretq_u8_s32(from.high)};
        const Masks bytes = (lanes & 7) * 0x04040404 + 0x03020100;
        to = {vreinterpretq_s32_u8(vqtbl2q_u8(table, vreinterpretq_u8_s32(bytes.low))),
              vreinterpretq_s32_u8(vqtbl2q_u8(table, vreinterpretq_u8_s32(bytes.high)))};
    }

    static uint32_t of(const Masks& masks) {
        const Masks bits = masks & Masks{1, 2, 4, 8, 16, 32, 64, 128};
        return vaddvq_s32(bits.low | bits.high);
    }
};

#else

using Floats = float __attribute__((vector_size(32), aligned(4), may_alias));
using Masks = int32_t __attribute__((vector_size(32), aligned(4), may_alias));

// A function could not return such a vector without AVX.
#define SCORIA_CHOOSE(masks, a, b) ((masks) ? (a) : (b))

template <int... kLanes>
void shuffle(const Masks& a, const Masks& b, Masks& to) {
    to = __builtin_shufflevector(a, b, kLanes...);
}

struct PortableBits {
    /// The low three bits of each lane of `lanes` say which lane of `from` goes there.
    static void permute(const Masks& from, const Masks& lanes, Masks& to) {
        for (uint32_t lane = 0; lane < 8; ++lane) {
            to[lane] = from[lanes[lane] & 7];
        }
    }

    /// A bit for each lane that is set.
    static uint32_t of(const Masks& masks) {
        uint32_t bits = 0;
        for (uint32_t lane = 0; lane < 8; ++lane) {
            bits |= masks[lane] & 1U << lane;
        }
        return bits;
    }
};

struct Avx2Bits {
    using Signs = float __attribute__((vector_size(32)));

    [[gnu::target("avx2")]] static void permute(const Masks& from, const Masks& lanes, Masks& to) {
        to = __builtin_ia32_permvarsi256(from, lanes);
    }

    [[gnu::target("avx2")]] static uint32_t of(const Masks& masks) {
        return __builtin_ia32_movmskps256(reinterpret_cast<Signs>(masks));
    }
};

#endif

} // namespace scoria::hierarchy
