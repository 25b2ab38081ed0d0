// Clear values as stored bits. A clear must leave what a shader's write of the same colour would, and the tests hold
// this file to the bits of the texel codec.
#include "base/format/format.hpp"
#include "base/format/srgb.hpp"
#include "base/platform/float_mode.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace scoria {
namespace {

/// NaN becomes `low`.
float clampFloat(float value, float low, float high) {
    return value > low ? std::min(value, high) : low;
}

uint32_t roundToInteger(double value) {
    return static_cast<uint32_t>(std::llrint(value));
}

uint32_t lowBits(uint32_t count) {
    return count >= 32 ? ~0U : (1U << count) - 1;
}

uint32_t encodeSrgb(float linear) {
    const float value = clampFloat(linear, 0, 1);
    const float root = std::sqrt(value);
    float code = srgb::kEncode.back();
    for (size_t power = srgb::kEncode.size() - 1; power-- > 0;) {
        code = std::fma(code, root, srgb::kEncode[power]);
    }
    return roundToInteger(value <= srgb::kLastToeValue ? value * (1 / srgb::kToeStep) : code);
}

/// A magnitude as a float with a five-bit exponent, rounded to nearest even.
uint32_t encodeMagnitude(float magnitude, int mantissaBits) {
    const uint32_t infinity = 31U << mantissaBits;
    if (std::isnan(magnitude)) {
        return infinity | 1U << (mantissaBits - 1);
    }
    if (magnitude >= 65536) {
        return infinity;
    }
    const int exponent = magnitude < 0x1p-14F ? -14 : std::ilogb(magnitude);
    return ((exponent + 14) << mantissaBits) + roundToInteger(std::ldexp(magnitude, mantissaBits - exponent));
}

uint32_t encodeUnsignedFloat(float value, int mantissaBits) {
    const float largest = 65536 - std::ldexp(1.0F, 15 - mantissaBits);
    const bool isSpecial = std::isnan(value) || value == INFINITY;
    return encodeMagnitude(isSpecial ? value : clampFloat(value, 0, largest), mantissaBits);
}

uint32_t encodeSharedExponent(const float* rgb) {
    const auto clamped = [&](int component) { return clampFloat(rgb[component], 0, 65408); };
    const float largest = std::max({clamped(0), clamped(1), clamped(2)});
    int exponent = largest < 0x1p-16F ? 0 : std::ilogb(largest) + 16;
    const auto mantissa = [&](float value) { return roundToInteger(std::ldexp(value, 24 - exponent)); };
    exponent += mantissa(largest) == 512 ? 1 : 0;
    return mantissa(clamped(0)) | mantissa(clamped(1)) << 9 | mantissa(clamped(2)) << 18 |
           static_cast<uint32_t>(exponent) << 27;
}

uint32_t encodeComponent(NumericFormat numeric, uint32_t bits, uint32_t raw) {
    const auto value = std::bit_cast<float>(raw);
    const double largest = lowBits(bits);
    const auto largestSigned = static_cast<int32_t>(lowBits(bits - 1));
    const auto signedLimit = static_cast<float>(largestSigned);
    switch (numeric) {
    case NumericFormat::Srgb: return encodeSrgb(value);
    case NumericFormat::Unorm: return roundToInteger(clampFloat(value, 0, 1) * largest);
    case NumericFormat::Snorm:
        return std::isnan(value) ? 0 : roundToInteger(double{clampFloat(value, -1, 1)} * largestSigned);
    case NumericFormat::Uscaled: return roundToInteger(clampFloat(value, 0, static_cast<float>(largest)));
    case NumericFormat::Sscaled: return roundToInteger(clampFloat(value, -signedLimit - 1, signedLimit));
    case NumericFormat::Uint: return std::min(raw, lowBits(bits));
    case NumericFormat::Sint: return std::clamp(static_cast<int32_t>(raw), -largestSigned - 1, largestSigned);
    case NumericFormat::Ufloat: return encodeUnsignedFloat(value, static_cast<int>(bits) - 5);
    default: return bits == 32 ? raw : (raw >> 31) << 15 | encodeMagnitude(std::abs(value), 10);
    }
}

} // namespace

std::array<uint32_t, 4> encodeClearColor(VkFormat format, const VkClearColorValue& color) {
    const DefaultFloatMode floatMode;
    const FormatInfo& info = formatInfo(format);
    if (info.kind == FormatKind::SharedExponent) {
        return {encodeSharedExponent(color.float32)};
    }
    if (info.kind == FormatKind::Depth && info.numeric == NumericFormat::Unorm) {
        // In single precision, as the depth test does it.
        return {
            roundToInteger(clampFloat(color.float32[0], 0, 1) * static_cast<float>(lowBits(info.components[0].count)))};
    }
    if (info.is64Bit()) {
        return {color.uint32[0], color.uint32[1], color.uint32[2], color.uint32[3]};
    }
    std::array<uint32_t, 4> words = {};
    for (uint32_t component = 0; component < 4; ++component) {
        const auto [offset, bits] = info.components[component];
        if (bits != 0) {
            const bool isLinearAlpha = component == 3 && info.numeric == NumericFormat::Srgb;
            const NumericFormat numeric = isLinearAlpha ? NumericFormat::Unorm : info.numeric;
            const uint32_t code = encodeComponent(numeric, bits, color.uint32[component]);
            words[offset / 32] |= (code & lowBits(bits)) << offset % 32;
        }
    }
    return words;
}

} // namespace scoria
