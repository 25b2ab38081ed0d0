// What the specification says a vertex attribute reads as, written bit by bit and with no help from the driver.
#pragma once

#include "support/gpu.hpp"

namespace scoria::test {

enum class Numeric { Unorm, Snorm, Uscaled, Sscaled, Uint, Sint, Sfloat, Ufloat };

struct AttributeFormat {
    struct Field {
        uint32_t firstBit = 0;
        /// 0 for a component that the format lacks.
        uint32_t bits = 0;
    };

    VkFormat format;
    Numeric numeric;
    uint32_t sizeBytes;
    /// R, G, B and A.
    std::array<Field, 4> fields;

    /// "vec4", "uvec4" or "ivec4".
    std::string glslType() const;
};

/// Every format of up to 32 bits a component that Scoria promises as an attribute, and that `glslType` can read.
std::vector<AttributeFormat> attributeFormats(const std::string& glslType);

using Components = std::array<double, 4>;

/// The attribute at `offset` in a bound range. One that is not wholly inside reads as from a null buffer.
Components readAttribute(const AttributeFormat& format, std::span<const std::byte> range, uint64_t offset);

/// Whether four words of a shader's input hold `expected`, as closely as the specification asks.
bool matches(const AttributeFormat& format, std::span<const uint32_t> words, const Components& expected);

} // namespace scoria::test
