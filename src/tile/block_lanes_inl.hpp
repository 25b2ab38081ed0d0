// The 16 pixels of a block as one value, in as many vectors as the instruction set needs.
// Highway includes this once for each instruction set, so the guard toggles.
#if defined(SCORIA_BLOCK_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCORIA_BLOCK_LANES_INL
#undef SCORIA_BLOCK_LANES_INL
#else
#define SCORIA_BLOCK_LANES_INL
#endif

#include "scoria/limits.hpp"

#include <hwy/highway.h>

#include <bit>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

/// One register's worth of lanes. Highway 1.0 has only scalars below SSSE3, so there the compiler's vectors stand in.
/// NEON takes those too, with its own instructions mixed in: Highway leaves NaN and the order of pairs to the CPU.
namespace part {

// clang-format off
#if HWY_TARGET <= HWY_AVX2
namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<int32_t, kLanes> kInts;
constexpr hn::CappedTag<float, kLanes> kFloats;
using Ints = decltype(hn::Zero(kInts));
using Floats = decltype(hn::Zero(kFloats));
using Mask = decltype(Ints() > Ints());

HWY_INLINE Ints splat(int32_t value) { return hn::Set(kInts, value); }
HWY_INLINE Floats splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Ints load(const uint32_t* from) { return hn::LoadU(kInts, reinterpret_cast<const int32_t*>(from)); }
HWY_INLINE void store(uint32_t* to, Ints value) { hn::StoreU(value, kInts, reinterpret_cast<int32_t*>(to)); }
template <typename T> HWY_INLINE T min(T a, T b) { return hn::Min(a, b); }
template <typename T> HWY_INLINE T max(T a, T b) { return hn::Max(a, b); }
HWY_INLINE Ints multiply(Ints a, Ints b) { return hn::Mul(a, b); }
HWY_INLINE Floats toFloats(Ints a) { return hn::ConvertTo(kFloats, a); }
HWY_INLINE Ints truncate(Floats a) { return hn::ConvertTo(kInts, a); }
HWY_INLINE Ints bitsOf(Floats a) { return hn::BitCast(kInts, a); }
HWY_INLINE Mask both(Mask a, Mask b) { return hn::And(a, b); }
HWY_INLINE Mask without(Mask a, Mask b) { return hn::AndNot(b, a); }
HWY_INLINE Ints select(Mask mask, Ints a, Ints b) { return hn::IfThenElse(mask, a, b); }
// clang-format on

HWY_INLINE uint32_t laneBits(Mask mask) {
    uint64_t bits = 0;
    hn::StoreMaskBits(kInts, mask, reinterpret_cast<uint8_t*>(&bits));
    return static_cast<uint32_t>(bits);
}

HWY_INLINE Ints dotPairs(Ints a, Ints b) {
    const hn::CappedTag<int16_t, 2 * kLanes> halves;
    Ints unused = splat(0);
    return hn::ReorderWidenMulAccumulate(kInts, hn::BitCast(halves, a), hn::BitCast(halves, b), splat(0), unused);
}
#else
// clang-format off
using Signed = int32_t __attribute__((vector_size(16)));
using Mask = Signed;
using Floats = float __attribute__((vector_size(16)));
using Words = uint32_t __attribute__((vector_size(16)));

/// It wraps as unsigned words do, and compares as signed ones.
struct Ints { Words words; };
HWY_INLINE Signed signedOf(Ints a) { return std::bit_cast<Signed>(a); }
HWY_INLINE Ints operator+(Ints a, Ints b) { return {a.words + b.words}; }
HWY_INLINE Ints operator-(Ints a, Ints b) { return {a.words - b.words}; }
HWY_INLINE Ints operator&(Ints a, Ints b) { return {a.words & b.words}; }
HWY_INLINE Ints operator|(Ints a, Ints b) { return {a.words | b.words}; }
HWY_INLINE Ints operator^(Ints a, Ints b) { return {a.words ^ b.words}; }
HWY_INLINE Mask operator>(Ints a, Ints b) { return signedOf(a) > signedOf(b); }
HWY_INLINE Mask operator==(Ints a, Ints b) { return a.words == b.words; }

HWY_INLINE Ints splat(int32_t value) { return {Words{} + static_cast<uint32_t>(value)}; }
HWY_INLINE Floats splat(float value) { return Floats{value, value, value, value}; }
HWY_INLINE Ints load(const uint32_t* from) { return {Words{from[0], from[1], from[2], from[3]}}; }
HWY_INLINE void store(uint32_t* to, Ints value) { std::memcpy(to, &value, sizeof(value)); }
#if HWY_TARGET == HWY_NEON
HWY_INLINE Ints select(Mask mask, Ints a, Ints b) { return {vbslq_u32(std::bit_cast<Words>(mask), a.words, b.words)}; }
HWY_INLINE Ints min(Ints a, Ints b) { return std::bit_cast<Ints>(vminq_s32(signedOf(a), signedOf(b))); }
HWY_INLINE Ints max(Ints a, Ints b) { return std::bit_cast<Ints>(vmaxq_s32(signedOf(a), signedOf(b))); }
#else
HWY_INLINE Ints select(Mask mask, Ints a, Ints b) { return b ^ ((a ^ b) & std::bit_cast<Ints>(mask)); }
HWY_INLINE Ints min(Ints a, Ints b) { return select(b > a, a, b); }
HWY_INLINE Ints max(Ints a, Ints b) { return select(a > b, a, b); }
#endif
HWY_INLINE Floats min(Floats a, Floats b) { return a < b ? a : b; }
HWY_INLINE Floats max(Floats a, Floats b) { return a > b ? a : b; }
HWY_INLINE Ints multiply(Ints a, Ints b) { return {a.words * b.words}; }
HWY_INLINE Floats toFloats(Ints a) { return __builtin_convertvector(signedOf(a), Floats); }
HWY_INLINE Ints truncate(Floats a) { return std::bit_cast<Ints>(__builtin_convertvector(a, Signed)); }
HWY_INLINE Ints bitsOf(Floats a) { return std::bit_cast<Ints>(a); }
HWY_INLINE Mask both(Mask a, Mask b) { return a & b; }
HWY_INLINE Mask without(Mask a, Mask b) { return a & ~b; }
// clang-format on

#if HWY_TARGET == HWY_NEON
HWY_INLINE Ints dotPairs(Ints a, Ints b) {
    const auto first = std::bit_cast<int16x8_t>(a);
    const auto second = std::bit_cast<int16x8_t>(b);
    return std::bit_cast<Ints>(
        vpaddq_s32(vmull_s16(vget_low_s16(first), vget_low_s16(second)), vmull_high_s16(first, second)));
}
#else
HWY_INLINE uint32_t laneBits(Mask mask) {
    const Signed bits = mask & Signed{1, 2, 4, 8};
    const Signed pairs = bits | __builtin_shufflevector(bits, bits, 2, 3, 0, 1);
    return static_cast<uint32_t>(pairs[0] | pairs[1]);
}

HWY_INLINE Ints dotPairs(Ints a, Ints b) {
    const auto low = [](Ints pairs) { return signedOf({pairs.words << 16}) >> 16; };
    return std::bit_cast<Ints>(low(a) * low(b) + (signedOf(a) >> 16) * (signedOf(b) >> 16));
}
#endif
#endif

} // namespace part

constexpr size_t kPartLanes = sizeof(part::Ints) / sizeof(int32_t);
constexpr size_t kParts = kLanes / kPartLanes;

/// It is copied part by part. GCC would copy the whole through memory, 16 bytes at a time, and the next wide load would
/// then wait for the cache.
template <typename Part>
struct Parts {
    Parts() = default;
    ~Parts() = default;
    HWY_INLINE Parts(const Parts& other) { *this = other; }

    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment)
    HWY_INLINE Parts& operator=(const Parts& other) {
#pragma GCC unroll 4
        for (size_t i = 0; i < kParts; ++i) {
            parts[i] = other.parts[i];
        }
        return *this;
    }

    Part parts[kParts];
};

using Ints = Parts<part::Ints>;
using Floats = Parts<part::Floats>;
using Mask = Parts<part::Mask>;

// A lambda would not be built for the instruction set of the code around it, so this is a macro.
#define SCORIA_EACH_PART(Result, expression)                                                                           \
    Result result;                                                                                                     \
    _Pragma("GCC unroll 4") for (size_t i = 0; i < kParts; ++i) {                                                      \
        result.parts[i] = (expression);                                                                                \
    }                                                                                                                  \
    return result

// clang-format off
HWY_INLINE Ints splat(int32_t value) { SCORIA_EACH_PART(Ints, part::splat(value)); }
HWY_INLINE Ints splat(uint32_t value) { return splat(static_cast<int32_t>(value)); }
HWY_INLINE Floats splat(float value) { SCORIA_EACH_PART(Floats, part::splat(value)); }
HWY_INLINE Ints load(const uint32_t* from) { SCORIA_EACH_PART(Ints, part::load(from + i * kPartLanes)); }

HWY_INLINE Ints operator+(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, a.parts[i] + b.parts[i]); }
HWY_INLINE Ints operator-(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, a.parts[i] - b.parts[i]); }
HWY_INLINE Ints operator*(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, part::multiply(a.parts[i], b.parts[i])); }
HWY_INLINE Ints operator|(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, a.parts[i] | b.parts[i]); }
HWY_INLINE Ints operator&(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, a.parts[i] & b.parts[i]); }
HWY_INLINE Ints operator^(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, a.parts[i] ^ b.parts[i]); }
HWY_INLINE Ints min(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, part::min(a.parts[i], b.parts[i])); }
HWY_INLINE Ints max(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, part::max(a.parts[i], b.parts[i])); }
/// Reads each word as two signed 16-bit numbers, and gives the sum of the two products.
HWY_INLINE Ints dotPairs(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Ints, part::dotPairs(a.parts[i], b.parts[i])); }
HWY_INLINE Floats operator+(const Floats& a, const Floats& b) { SCORIA_EACH_PART(Floats, a.parts[i] + b.parts[i]); }
HWY_INLINE Floats operator*(const Floats& a, const Floats& b) { SCORIA_EACH_PART(Floats, a.parts[i] * b.parts[i]); }
HWY_INLINE Floats min(const Floats& a, const Floats& b) { SCORIA_EACH_PART(Floats, part::min(a.parts[i], b.parts[i])); }
/// NaN becomes `low`.
HWY_INLINE Floats clamp(const Floats& a, const Floats& low, const Floats& high) {
    SCORIA_EACH_PART(Floats, part::min(part::max(a.parts[i], low.parts[i]), high.parts[i]));
}

HWY_INLINE Floats toFloats(const Ints& a) { SCORIA_EACH_PART(Floats, part::toFloats(a.parts[i])); }
HWY_INLINE Ints truncate(const Floats& a) { SCORIA_EACH_PART(Ints, part::truncate(a.parts[i])); }
HWY_INLINE Ints bitsOf(const Floats& a) { SCORIA_EACH_PART(Ints, part::bitsOf(a.parts[i])); }

HWY_INLINE Mask operator>(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Mask, a.parts[i] > b.parts[i]); }
HWY_INLINE Mask equal(const Ints& a, const Ints& b) { SCORIA_EACH_PART(Mask, a.parts[i] == b.parts[i]); }
HWY_INLINE Mask allLanes() { return equal(splat(0), splat(0)); }
HWY_INLINE Mask operator&(const Mask& a, const Mask& b) { SCORIA_EACH_PART(Mask, part::both(a.parts[i], b.parts[i])); }
HWY_INLINE Mask without(const Mask& a, const Mask& b) { SCORIA_EACH_PART(Mask, part::without(a.parts[i], b.parts[i])); }
HWY_INLINE Ints select(const Mask& mask, const Ints& a, const Ints& b) {
    SCORIA_EACH_PART(Ints, part::select(mask.parts[i], a.parts[i], b.parts[i]));
}
// clang-format on

#undef SCORIA_EACH_PART

HWY_INLINE void store(uint32_t* to, const Ints& value) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kParts; ++i) {
        part::store(to + i * kPartLanes, value.parts[i]);
    }
}

inline constexpr uint32_t kAllLanes = (1U << kLanes) - 1;

/// A bit for each lane.
HWY_INLINE uint32_t laneBits(const Mask& mask) {
#if HWY_TARGET == HWY_NEON
    // Sums across lanes are slow, so the parts are narrowed and share one.
    const auto halves = [&](size_t i) {
        return vuzp1q_u16(std::bit_cast<uint16x8_t>(mask.parts[i]), std::bit_cast<uint16x8_t>(mask.parts[i + 1]));
    };
    constexpr uint16x8_t kBits = {1, 2, 4, 8, 16, 32, 64, 128};
    return vaddvq_u16((halves(0) & kBits) | (halves(2) & kBits << 8));
#else
    uint32_t result = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < kParts; ++i) {
        result |= part::laneBits(mask.parts[i]) << (i * kPartLanes);
    }
    return result;
#endif
}

/// Stores the quads that have a bit in their first lane side by side. It may write a whole block's worth.
HWY_INLINE void storeQuads(uint32_t* to, const Ints& value, uint32_t lanes) {
#if HWY_TARGET == HWY_AVX3
    const uint64_t bits = uint64_t{lanes} * 15;
    const auto mask = part::hn::LoadMaskBits(part::kInts, reinterpret_cast<const uint8_t*>(&bits));
    part::store(to, part::hn::Compress(value.parts[0], mask));
#else
    // Highway's Compress for AVX2 copies a table of 1 KiB on each call under GCC 12.
#pragma GCC unroll 4
    for (uint32_t lane = 0; lane < kLanes; lane += 4) {
        const part::Ints words = value.parts[lane / kPartLanes];
#if HWY_TARGET == HWY_AVX2
        const part::hn::Full128<int32_t> quad;
        part::hn::StoreU(lane % kPartLanes == 0 ? part::hn::LowerHalf(quad, words) : part::hn::UpperHalf(quad, words),
                         quad, reinterpret_cast<int32_t*>(to));
#else
        part::store(to, words);
#endif
        to += (lanes >> lane & 1) * 4;
    }
#endif
}

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
