#include "support/attribute_model.hpp"

#include <bit>
#include <cmath>
#include <limits>

namespace scoria::test {
namespace {

using enum Numeric;
using Fields = std::array<AttributeFormat::Field, 4>;

/// Formats with one layout, which follow each other in VkFormat.
struct Family {
    VkFormat first;
    Fields fields;
    std::vector<Numeric> numerics;
};

Fields plain(uint32_t components, uint32_t bits) {
    Fields fields;
    for (uint32_t component = 0; component < components; ++component) {
        fields[component] = {component * bits, bits};
    }
    return fields;
}

Fields blueFirst(Fields fields) {
    std::swap(fields[0], fields[2]);
    return fields;
}

std::vector<Family> families() {
    const std::vector<Numeric> integers{Unorm, Snorm, Uscaled, Sscaled, Uint, Sint};
    const std::vector<Numeric> halves{Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Sfloat};
    const std::vector<Numeric> words{Uint, Sint, Sfloat};
    const Fields tenBit{{{0, 10}, {10, 10}, {20, 10}, {30, 2}}};
    return {{VK_FORMAT_R8_UNORM, plain(1, 8), integers},
            {VK_FORMAT_R8G8_UNORM, plain(2, 8), integers},
            {VK_FORMAT_R8G8B8_UNORM, plain(3, 8), integers},
            {VK_FORMAT_B8G8R8_UNORM, blueFirst(plain(3, 8)), integers},
            {VK_FORMAT_R8G8B8A8_UNORM, plain(4, 8), integers},
            {VK_FORMAT_B8G8R8A8_UNORM, blueFirst(plain(4, 8)), integers},
            {VK_FORMAT_A8B8G8R8_UNORM_PACK32, plain(4, 8), integers},
            {VK_FORMAT_A2R10G10B10_UNORM_PACK32, blueFirst(tenBit), integers},
            {VK_FORMAT_A2B10G10R10_UNORM_PACK32, tenBit, integers},
            {VK_FORMAT_R16_UNORM, plain(1, 16), halves},
            {VK_FORMAT_R16G16_UNORM, plain(2, 16), halves},
            {VK_FORMAT_R16G16B16_UNORM, plain(3, 16), halves},
            {VK_FORMAT_R16G16B16A16_UNORM, plain(4, 16), halves},
            {VK_FORMAT_R32_UINT, plain(1, 32), words},
            {VK_FORMAT_R32G32_UINT, plain(2, 32), words},
            {VK_FORMAT_R32G32B32_UINT, plain(3, 32), words},
            {VK_FORMAT_R32G32B32A32_UINT, plain(4, 32), words},
            {VK_FORMAT_B10G11R11_UFLOAT_PACK32, {{{0, 11}, {11, 11}, {22, 10}}}, {Ufloat}}};
}

/// An unsigned float with a 5-bit exponent.
double smallFloat(uint64_t raw, int mantissaBits) {
    const auto exponent = static_cast<int>(raw >> mantissaBits);
    const double fraction = std::ldexp(static_cast<double>(raw % (1U << mantissaBits)), -mantissaBits);
    if (exponent == 31) {
        return fraction == 0 ? INFINITY : NAN;
    }
    return exponent == 0 ? std::ldexp(fraction, -14) : std::ldexp(1 + fraction, exponent - 15);
}

double convert(Numeric numeric, uint64_t raw, int bits) {
    const double half = std::ldexp(1, bits - 1);
    const auto asUnsigned = static_cast<double>(raw);
    const double asSigned = asUnsigned < half ? asUnsigned : asUnsigned - 2 * half;
    switch (numeric) {
    case Unorm: return asUnsigned / (2 * half - 1);
    case Snorm: return std::max(asSigned / (half - 1), -1.0);
    case Uscaled:
    case Uint: return asUnsigned;
    case Sscaled:
    case Sint: return asSigned;
    case Ufloat: return smallFloat(raw, bits - 5);
    case Sfloat: break;
    }
    if (bits == 16) {
        return (raw >> 15 != 0 ? -1 : 1) * smallFloat(raw & 0x7fff, 10);
    }
    return std::bit_cast<float>(static_cast<uint32_t>(raw));
}

bool matchesComponent(Numeric numeric, uint32_t word, double expected) {
    if (numeric == Uint || numeric == Sint) {
        return word == static_cast<uint32_t>(static_cast<int64_t>(expected));
    }
    const double actual = std::bit_cast<float>(word);
    if (numeric == Unorm || numeric == Snorm) {
        // The ends of the range are exact, and the rest may be a rounding off.
        return std::abs(actual - expected) <= (expected == std::round(expected) ? 0 : 0x1p-23);
    }
    const bool flushed = actual == 0 && std::abs(expected) < std::numeric_limits<float>::min();
    return actual == expected || flushed || (std::isnan(actual) && std::isnan(expected));
}

} // namespace

std::string AttributeFormat::glslType() const {
    return numeric == Uint ? "uvec4" : numeric == Sint ? "ivec4" : "vec4";
}

std::vector<AttributeFormat> attributeFormats(const std::string& glslType) {
    std::vector<AttributeFormat> formats;
    for (const auto& [first, fields, numerics] : families()) {
        const uint32_t sizeBytes = (fields[0].bits + fields[1].bits + fields[2].bits + fields[3].bits) / 8;
        for (size_t member = 0; member < numerics.size(); ++member) {
            const AttributeFormat format{static_cast<VkFormat>(first + member), numerics[member], sizeBytes, fields};
            if (format.glslType() == glslType) {
                formats.push_back(format);
            }
        }
    }
    return formats;
}

Components readAttribute(const AttributeFormat& format, std::span<const std::byte> range, uint64_t offset) {
    const bool inside = offset + format.sizeBytes <= range.size();
    Components components{0, 0, 0, 1};
    for (size_t component = 0; component < components.size(); ++component) {
        const auto [firstBit, bits] = format.fields[component];
        uint64_t raw = 0;
        for (uint32_t bit = 0; inside && bit < bits; ++bit) {
            const uint32_t place = firstBit + bit;
            raw |= (std::to_integer<uint64_t>(range[offset + place / 8]) >> place % 8 & 1) << bit;
        }
        if (bits != 0) {
            components[component] = convert(format.numeric, raw, static_cast<int>(bits));
        }
    }
    return components;
}

bool matches(const AttributeFormat& format, std::span<const uint32_t> words, const Components& expected) {
    return std::equal(expected.begin(), expected.end(), words.begin(), [&](double component, uint32_t word) {
        return matchesComponent(format.numeric, word, component);
    });
}

} // namespace scoria::test
