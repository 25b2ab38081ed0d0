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

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace scoria::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Tag = hn::CappedTag<T, kLanes>;
constexpr size_t kPartLanes = hn::MaxLanes(Tag<int32_t>());
constexpr size_t kParts = kLanes / kPartLanes;

template <typename Part>
struct Parts {
    Part parts[kParts];
};

using Ints = Parts<hn::Vec<Tag<int32_t>>>;
using Floats = Parts<hn::Vec<Tag<float>>>;
using Mask = Parts<hn::Mask<Tag<int32_t>>>;

// A lambda would not be built for the instruction set of the code around it, so this is a macro.
#define SCORIA_EACH_PART(Result, expression)                                                                           \
    Result result;                                                                                                     \
    _Pragma("GCC unroll 2") for (size_t i = 0; i < kParts; ++i) {                                                      \
        result.parts[i] = (expression);                                                                                \
    }                                                                                                                  \
    return result

// clang-format off
HWY_INLINE Ints splat(int32_t value) { SCORIA_EACH_PART(Ints, hn::Set(Tag<int32_t>(), value)); }
HWY_INLINE Ints splat(uint32_t value) { return splat(static_cast<int32_t>(value)); }
HWY_INLINE Floats splat(float value) { SCORIA_EACH_PART(Floats, hn::Set(Tag<float>(), value)); }
HWY_INLINE Ints load(const uint32_t* from) {
    SCORIA_EACH_PART(Ints, hn::LoadU(Tag<int32_t>(), reinterpret_cast<const int32_t*>(from) + i * kPartLanes));
}

HWY_INLINE Ints operator+(Ints a, Ints b) { SCORIA_EACH_PART(Ints, hn::Add(a.parts[i], b.parts[i])); }
HWY_INLINE Ints operator-(Ints a, Ints b) { SCORIA_EACH_PART(Ints, hn::Sub(a.parts[i], b.parts[i])); }
HWY_INLINE Ints operator*(Ints a, Ints b) { SCORIA_EACH_PART(Ints, hn::Mul(a.parts[i], b.parts[i])); }
HWY_INLINE Ints operator|(Ints a, Ints b) { SCORIA_EACH_PART(Ints, hn::Or(a.parts[i], b.parts[i])); }
HWY_INLINE Ints operator&(Ints a, Ints b) { SCORIA_EACH_PART(Ints, hn::And(a.parts[i], b.parts[i])); }
HWY_INLINE Floats operator+(Floats a, Floats b) { SCORIA_EACH_PART(Floats, hn::Add(a.parts[i], b.parts[i])); }
HWY_INLINE Floats operator*(Floats a, Floats b) { SCORIA_EACH_PART(Floats, hn::Mul(a.parts[i], b.parts[i])); }
/// NaN becomes `low`.
HWY_INLINE Floats clamp(Floats a, Floats low, Floats high) {
    SCORIA_EACH_PART(Floats, hn::Min(hn::Max(a.parts[i], low.parts[i]), high.parts[i]));
}

HWY_INLINE Floats toFloats(Ints a) { SCORIA_EACH_PART(Floats, hn::ConvertTo(Tag<float>(), a.parts[i])); }
HWY_INLINE Ints truncate(Floats a) { SCORIA_EACH_PART(Ints, hn::ConvertTo(Tag<int32_t>(), a.parts[i])); }
HWY_INLINE Ints bitsOf(Floats a) { SCORIA_EACH_PART(Ints, hn::BitCast(Tag<int32_t>(), a.parts[i])); }

HWY_INLINE Mask operator>(Ints a, Ints b) { SCORIA_EACH_PART(Mask, hn::Gt(a.parts[i], b.parts[i])); }
HWY_INLINE Mask equal(Ints a, Ints b) { SCORIA_EACH_PART(Mask, hn::Eq(a.parts[i], b.parts[i])); }
HWY_INLINE Mask without(Mask a, Mask b) { SCORIA_EACH_PART(Mask, hn::AndNot(b.parts[i], a.parts[i])); }
HWY_INLINE Ints select(Mask mask, Ints a, Ints b) {
    SCORIA_EACH_PART(Ints, hn::IfThenElse(mask.parts[i], a.parts[i], b.parts[i]));
}
// clang-format on

#undef SCORIA_EACH_PART

HWY_INLINE void store(uint32_t* to, Ints value) {
#pragma GCC unroll 2
    for (size_t i = 0; i < kParts; ++i) {
        hn::StoreU(value.parts[i], Tag<int32_t>(), reinterpret_cast<int32_t*>(to) + i * kPartLanes);
    }
}

/// A bit for each lane.
HWY_INLINE uint32_t laneBits(Mask mask) {
    uint32_t result = 0;
#pragma GCC unroll 2
    for (size_t i = 0; i < kParts; ++i) {
        uint64_t bits = 0;
        hn::StoreMaskBits(Tag<int32_t>(), mask.parts[i], reinterpret_cast<uint8_t*>(&bits));
        result |= static_cast<uint32_t>(bits) << (i * kPartLanes);
    }
    return result;
}

/// Stores the quads that have a bit in their first lane side by side. It may write a whole block's worth.
HWY_INLINE void storeQuads(uint32_t* to, Ints value, uint32_t lanes) {
#if HWY_TARGET == HWY_AVX3
    const uint64_t bits = uint64_t{lanes} * 15;
    const auto mask = hn::LoadMaskBits(Tag<int32_t>(), reinterpret_cast<const uint8_t*>(&bits));
    store(to, Ints{hn::Compress(value.parts[0], mask)});
#else
    // Highway's Compress for AVX2 copies a table of 1 KiB on each call under GCC 12.
    alignas(64) uint32_t words[kLanes];
    store(words, value);
#pragma GCC unroll 4
    for (uint32_t lane = 0; lane < kLanes; lane += 4) {
        std::memcpy(to, words + lane, 4 * sizeof(uint32_t));
        to += (lanes >> lane & 1) * 4;
    }
#endif
}

} // namespace scoria::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
