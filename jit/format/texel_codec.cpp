#include "jit/format/texel_codec.hpp"

#include "base/format/srgb.hpp"
#include "jit/math/polynomial.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;

constexpr uint32_t lowBits(uint32_t count) {
    return count >= 32 ? ~0U : (1U << count) - 1;
}

NumericFormat numericOf(const FormatInfo& info, uint32_t component) {
    return component == 3 && info.numeric == NumericFormat::Srgb ? NumericFormat::Unorm : info.numeric;
}

Value unsignedField(const TexelWords& words, ComponentBits bits) {
    const uint32_t shift = bits.offset % 32;
    const Value shifted = shift == 0 ? words[bits.offset / 32] : words[bits.offset / 32] >> shift;
    return shift + bits.count == 32 ? shifted : shifted & lowBits(bits.count);
}

Value signedField(const TexelWords& words, ComponentBits bits) {
    const Value word = words[bits.offset / 32];
    return bits.count == 32 ? word : shiftRightSigned(word << (32 - bits.offset % 32 - bits.count), 32 - bits.count);
}

/// How far up a normalised field stays when it is converted. Leaving it in place saves a shift, and is exact.
uint32_t keptShift(ComponentBits bits) {
    return bits.offset % 32 + bits.count == 32 ? 0 : bits.offset % 32;
}

Value shiftedField(const TexelWords& words, ComponentBits bits) {
    const uint32_t shift = keptShift(bits);
    return shift == 0 ? unsignedField(words, bits) : words[bits.offset / 32] & lowBits(bits.count) << shift;
}

/// A multiplication where that maps `largest` to exactly 1. Depth of 24 bits needs the division to come back whole.
Value normalize(Value code, uint32_t largest) {
    const auto divisor = static_cast<float>(largest);
    const float reciprocal = 1 / divisor;
    return std::popcount(largest) <= 16 && divisor * reciprocal == 1 ? code * reciprocal : code / divisor;
}

Value decodeSrgb(Value code) {
    return select(code <= srgb::kLastToeCode, code * srgb::kToeStep, polynomial(code, srgb::kDecode));
}

Value decode64(const TexelWords& words, ComponentBits bits, Type type) {
    const Value low = convertUnsigned(words[bits.offset / 32], Type::I64);
    const Value whole = low | convertUnsigned(words[bits.offset / 32 + 1], Type::I64) << 32;
    return type == Type::I64 ? whole : bitcast(whole, type);
}

Value decodeComponent(NumericFormat numeric, const TexelWords& words, ComponentBits bits) {
    switch (numeric) {
    case NumericFormat::Unorm: return toFloat(shiftedField(words, bits));
    case NumericFormat::Uscaled: return toFloat(unsignedField(words, bits));
    case NumericFormat::Srgb: return decodeSrgb(toFloat(unsignedField(words, bits)));
    case NumericFormat::Snorm: return max(normalize(toFloat(signedField(words, bits)), lowBits(bits.count - 1)), -1.0F);
    case NumericFormat::Sscaled: return toFloat(signedField(words, bits));
    case NumericFormat::Uint: return unsignedField(words, bits);
    case NumericFormat::Sint: return signedField(words, bits);
    case NumericFormat::Ufloat: return halfToFloat(unsignedField(words, bits) << (15 - bits.count));
    default: break;
    }
    const Value word = words[bits.offset / 32];
    return bits.count == 32 ? asFloat(word) : halfToFloat(bits.offset % 32 == 0 ? word : word >> 16);
}

Value powerOfTwo(Value exponent) {
    return asFloat((exponent + 127) << 23);
}

/// The nearest whole number to `value` * `scale`, which is below 2^22. Adding 1.5 * 2^23 leaves it in the mantissa.
Value roundProduct(Value value, ir::Operand scale, uint32_t bits) {
    return asInt(fma(value, scale, 0x1.8p23F)) & lowBits(bits);
}

Value encodeUnorm(Value value, uint32_t bits) {
    const Value clamped = clamp(value, 0.0F, 1.0F);
    if (bits <= 16) {
        return roundProduct(clamped, lowBits(bits), bits);
    }
    return toInt(roundEven(convert(clamped, Type::F64) * lowBits(bits)));
}

Value encodeSrgb(Value linear) {
    const Value value = clamp(linear, 0.0F, 1.0F);
    const Value curve = polynomial(sqrt(value), srgb::kEncode);
    return roundProduct(select(value <= srgb::kLastToeValue, value * (1 / srgb::kToeStep), curve), 1.0F, 8);
}

Value encodeUnsignedFloat(Value value, uint32_t bits) {
    const uint32_t mantissaBits = bits - 5;
    const uint32_t infinity = 31U << mantissaBits;
    const Value clamped = clamp(value, 0.0F, 65536 - (1 << (15 - mantissaBits)));
    const Value exponent = max(asInt(clamped) >> 23, 127 - 14) - 127;
    // The mantissa keeps its leading one, which carries into the exponent.
    const Value mantissa = roundProduct(clamped, powerOfTwo(mantissaBits - exponent), mantissaBits + 2);
    const Value finite = ((exponent + 14) << mantissaBits) + mantissa;
    return select(notEqual(value, value), infinity | 1U << (mantissaBits - 1),
                  select(equal(value, INFINITY), infinity, finite));
}

Value encodeSharedExponent(const ir::Vector4& components) {
    std::array<Value, 3> rgb;
    for (uint32_t component = 0; component < 3; ++component) {
        rgb[component] = clamp(components[component], 0.0F, 65408.0F);
    }
    const Value largest = max(max(rgb[0], rgb[1]), rgb[2]);
    const Value estimate = max((asInt(largest) >> 23) - (127 - 16), 0);
    const Value exponent = estimate + (roundProduct(largest, powerOfTwo(24 - estimate), 10) >> 9);
    Value word = exponent << 27;
    for (uint32_t component = 0; component < 3; ++component) {
        word = word | roundProduct(rgb[component], powerOfTwo(24 - exponent), 9) << (9 * component);
    }
    return word;
}

/// The result has no bit set above the lowest `bits`.
Value encodeComponent(NumericFormat numeric, Value value, uint32_t bits) {
    const auto largestSigned = static_cast<int32_t>(lowBits(bits - 1));
    if (bits == 32) {
        return value.type() == Type::F32 ? asInt(value) : value;
    }
    switch (numeric) {
    case NumericFormat::Unorm: return encodeUnorm(value, bits);
    case NumericFormat::Srgb: return encodeSrgb(value);
    case NumericFormat::Snorm:
        return roundProduct(select(equal(value, value), clamp(value, -1.0F, 1.0F), 0.0F), largestSigned, bits);
    case NumericFormat::Uscaled: return roundProduct(clamp(value, 0.0F, lowBits(bits)), 1.0F, bits);
    case NumericFormat::Sscaled: return roundProduct(clamp(value, -largestSigned - 1, largestSigned), 1.0F, bits);
    case NumericFormat::Uint: return minUnsigned(value, lowBits(bits));
    case NumericFormat::Sint: return clamp(value, -largestSigned - 1, largestSigned) & lowBits(bits);
    case NumericFormat::Ufloat: return encodeUnsignedFloat(value, bits);
    default: return floatToHalf(value);
    }
}

/// Splits a texel into pieces of 4, 2 and 1 bytes.
void forEachPiece(VkFormat format, ir::Access access, FunctionRef<void(uint32_t offsetBytes, ir::Access)> visit) {
    const uint32_t texelBytes = std::min<uint32_t>(formatInfo(format).blockBytes, sizeof(uint32_t) * 4);
    for (uint32_t offset = 0; offset < texelBytes;) {
        const uint32_t bytes = texelBytes - offset >= 4 ? 4 : std::min(texelBytes - offset, 2U);
        access.bytes = static_cast<uint8_t>(bytes % 4);
        visit(offset, access);
        offset += bytes;
    }
}

void mergeBits(TexelWords& words, uint32_t offsetBits, Value bits) {
    Value& word = words[offsetBits / 32];
    const Value placed = offsetBits % 32 == 0 ? bits : bits << offsetBits % 32;
    word = word.isSet() ? word | placed : placed;
}

} // namespace

TexelWords loadTexelWords(ir::Builder& builder, VkFormat format, ir::Address address, ir::Access access) {
    TexelWords words;
    forEachPiece(format, access, [&](uint32_t offset, ir::Access piece) {
        mergeBits(words, offset * 8, builder.load(Type::I32, address.plus(offset), piece));
    });
    return words;
}

void storeTexelWords(ir::Builder& builder, VkFormat format, ir::Address address, const TexelWords& words,
                     ir::Access access) {
    forEachPiece(format, access, [&](uint32_t offset, ir::Access piece) {
        const Value word = words[offset / 4];
        builder.store(address.plus(offset), offset % 4 == 0 ? word : word >> offset % 4 * 8, piece);
    });
}

ir::Vector4 decodeUnscaled(ir::Builder& builder, VkFormat format, const TexelWords& words) {
    const FormatInfo& info = formatInfo(format);
    const Type type =
        info.is64Bit() ? (info.isInteger() ? Type::I64 : Type::F64) : (info.isInteger() ? Type::I32 : Type::F32);
    ir::Vector4 components;
    for (uint32_t component = 0; component < 4; ++component) {
        const ComponentBits bits = info.components[component];
        Value& result = components[component];
        if (bits.count == 0 || bits.offset >= 128) {
            result = builder.constant(type, 0);
            result = component == 3 ? result + 1 : result;
        } else if (bits.count == 64) {
            result = decode64(words, bits, type);
        } else if (info.kind == FormatKind::SharedExponent) {
            result = toFloat(unsignedField(words, bits)) * powerOfTwo((words[0] >> 27) - 24);
        } else {
            result = decodeComponent(numericOf(info, component), words, bits);
        }
    }
    return components;
}

ir::Vector4 scaleDecoded(VkFormat format, const ir::Vector4& unscaled) {
    const FormatInfo& info = formatInfo(format);
    ir::Vector4 components = unscaled;
    for (uint32_t component = 0; component < 4; ++component) {
        const ComponentBits bits = info.components[component];
        if (bits.count != 0 && numericOf(info, component) == NumericFormat::Unorm) {
            components[component] = normalize(unscaled[component], lowBits(bits.count) << keptShift(bits));
        }
    }
    return components;
}

ir::Vector4 decodeTexel(ir::Builder& builder, VkFormat format, const TexelWords& words) {
    return scaleDecoded(format, decodeUnscaled(builder, format, words));
}

TexelWords encodeTexel(VkFormat format, const ir::Vector4& components) {
    const FormatInfo& info = formatInfo(format);
    if (info.kind == FormatKind::SharedExponent) {
        return {encodeSharedExponent(components)};
    }
    if (info.kind == FormatKind::Depth && info.numeric == NumericFormat::Unorm) {
        // The depth test rounds the product to a float first, and must find a stored depth equal to its own.
        return {toInt(roundEven(clamp(components[0], 0.0F, 1.0F) * lowBits(info.components[0].count)))};
    }
    TexelWords words;
    for (uint32_t component = 0; component < 4; ++component) {
        const auto [offset, bits] = info.components[component];
        const Value value = components[component];
        if (bits == 64 && offset < 128) {
            const Value whole = value.type() == Type::I64 ? value : bitcast(value, Type::I64);
            words[offset / 32] = toInt(whole);
            words[offset / 32 + 1] = toInt(whole >> 32);
        } else if (bits != 0 && bits != 64) {
            mergeBits(words, offset, encodeComponent(numericOf(info, component), value, bits));
        }
    }
    return words;
}

} // namespace scoria::jit
