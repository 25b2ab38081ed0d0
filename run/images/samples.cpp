#include "run/images/samples.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace scoria::run {
namespace {

using Type = Samples::Type;

/// Half a block of a packed 4:2:2 format is one texel of two components.
const FormatInfo& texelFormat(VkFormat format) {
    const FormatInfo& info = formatInfo(format);
    return info.kind == FormatKind::Packed422 ? formatInfo(info.decoded) : info;
}

bool fitsPng(const FormatInfo& format) {
    const bool isUnorm = format.numeric == NumericFormat::Unorm || format.numeric == NumericFormat::Srgb;
    return isUnorm && std::ranges::all_of(format.components,
                                          [](ComponentBits bits) { return bits.count % 8 == 0 && bits.count <= 8; });
}

Type typeOf(const FormatInfo& format) {
    switch (format.numeric) {
    case NumericFormat::Ufloat:
    case NumericFormat::Sfloat: return Type::Float;
    case NumericFormat::Snorm:
    case NumericFormat::Sscaled:
    case NumericFormat::Sint: return Type::Signed;
    default: return Type::Unsigned;
    }
}

int64_t signExtended(uint64_t bits, uint32_t count) {
    return static_cast<int64_t>(bits << (64 - count)) >> (64 - count);
}

uint64_t bitsAt(std::string_view texel, ComponentBits bits) {
    uint64_t word = 0;
    texel.copy(reinterpret_cast<char*>(&word), sizeof(word), bits.offset / 8);
    return word >> bits.offset % 8 & UINT64_MAX >> (64 - bits.count);
}

/// The bits of a component, as a sample of typeOf() has them.
uint64_t sampleAt(const FormatInfo& format, std::string_view texel, ComponentBits component) {
    const uint64_t bits = bitsAt(texel, component);
    if (format.kind == FormatKind::SharedExponent) {
        const int exponent = static_cast<int>(bitsAt(texel, {27, 5})) - 15 - component.count;
        return std::bit_cast<uint32_t>(std::ldexp(static_cast<float>(bits), exponent));
    }
    if (format.numeric == NumericFormat::Ufloat) {
        return bits << (15 - component.count); // It is a half with no sign and fewer low bits.
    }
    return typeOf(format) == Type::Signed ? signExtended(bits, component.count) : bits;
}

float fromHalf(uint64_t bits) {
    const int exponent = static_cast<int>(bits >> 10 & 31);
    const auto fraction = static_cast<float>(bits & 1023);
    float size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31) {
        size = fraction == 0 ? INFINITY : NAN;
    }
    return (bits & 0x8000) != 0 ? -size : size;
}

} // namespace

long double Samples::at(size_t pixel, uint32_t channel) const {
    uint64_t bits = 0;
    std::memcpy(&bits, bytes.data() + (pixel * channelCount + channel) * sampleBytes, sampleBytes);
    if (type != Type::Float) {
        return type == Type::Signed ? static_cast<long double>(signExtended(bits, 8 * sampleBytes)) : bits;
    }
    if (sampleBytes == sizeof(double)) {
        return std::bit_cast<double>(bits);
    }
    return sampleBytes == sizeof(float) ? std::bit_cast<float>(static_cast<uint32_t>(bits)) : fromHalf(bits);
}

const char* extensionFor(VkFormat format) {
    return fitsPng(texelFormat(format)) ? ".png" : ".npy";
}

Meaning meaningOf(VkFormat format) {
    const FormatInfo& info = texelFormat(format);
    if (fitsPng(info)) {
        return {std::string(formatInfo(format).name)};
    }
    Meaning meaning = {std::string(formatInfo(format).name), "", typeOf(info) == Type::Float, {}};
    for (size_t index = 0; index < info.components.size(); ++index) {
        const uint32_t bits = info.components[index].count;
        if (bits == 0) {
            continue;
        }
        meaning.channelNames += info.hasDepth() ? 'D' : info.hasStencil() ? 'S' : "RGBA"[index];
        if (info.numeric == NumericFormat::Unorm || info.numeric == NumericFormat::Snorm) {
            meaning.ones.push_back((1U << (info.numeric == NumericFormat::Snorm ? bits - 1 : bits)) - 1);
        } else {
            meaning.ones.push_back(meaning.isFloat ? 1 : 0);
        }
    }
    return meaning;
}

Samples samplesOf(VkFormat format, uint32_t width, uint32_t height, std::string_view texels) {
    const FormatInfo& info = texelFormat(format);
    const bool isPng = fitsPng(info);
    const uint32_t widestBits = std::ranges::max(info.components, {}, &ComponentBits::count).count;
    Samples samples = {width * formatInfo(format).blockWidth, height,
                       static_cast<uint32_t>(meaningOf(format).ones.size()), typeOf(info),
                       info.kind == FormatKind::SharedExponent ? 4 : std::bit_ceil((widestBits + 7) / 8)};
    const size_t texelCount = size_t{samples.width} * height;
    if (widestBits == 0 || texels.size() != texelCount * info.blockBytes) {
        throw std::runtime_error("the driver left an image that is not whole");
    }
    samples.bytes.resize(texelCount * samples.channelCount * samples.sampleBytes);
    char* to = samples.bytes.data();
    for (size_t index = 0; index < texelCount; ++index) {
        const std::string_view texel = texels.substr(index * info.blockBytes, info.blockBytes);
        for (const ComponentBits& component : info.components) {
            if (component.count != 0) {
                const uint64_t sample = sampleAt(info, texel, component);
                to = std::copy_n(reinterpret_cast<const char*>(&sample), samples.sampleBytes, to);
            } else if (isPng) {
                *to++ = &component == &info.components.back() ? '\xff' : '\0';
            }
        }
    }
    return samples;
}

} // namespace scoria::run
