// The format table, the texel codec and clear values.
#include "jit/format/texel_codec.hpp"
#include "tests/image/rig.hpp"

#include <catch2/catch.hpp>
#include <cmath>

namespace scoria::test {
namespace {

std::vector<Words> decodeEach(VkFormat format, const std::vector<Words>& texels) {
    return runOnEach(texels, nullptr, [&](ir::Builder& builder, const ir::Vector4& words, ir::Value) {
        return jit::decodeTexel(builder, format, words);
    });
}

std::vector<Words> encodeEach(VkFormat format, const std::vector<Words>& colors) {
    return runOnEach(colors, nullptr, [&](ir::Builder&, ir::Vector4 color, ir::Value) {
        for (ir::Value& component : color) {
            component = formatInfo(format).isInteger() ? component : asFloat(component);
        }
        return jit::encodeTexel(format, color);
    });
}

Floats decodeOne(VkFormat format, const Words& texel) {
    return std::bit_cast<Floats>(decodeEach(format, {texel})[0]);
}

bool isOneSmallTexel(const FormatInfo& format) {
    return format.planeCount == 1 && format.blockWidth == 1 && format.blockBytes != 0 && !format.is64Bit();
}

} // namespace

TEST_CASE("each format finds its own row") {
    for (const FormatInfo& row : allFormats()) {
        REQUIRE(&formatInfo(row.format) == &row);
    }
    CHECK(formatInfo(VK_FORMAT_PVRTC1_2BPP_UNORM_BLOCK_IMG).kind == FormatKind::Undefined);
}

TEST_CASE("components lie where the spec puts them") {
    CHECK(decodeOne(VK_FORMAT_B8G8R8A8_USCALED, {0x04030201}) == Floats{3, 2, 1, 4});
    CHECK(decodeOne(VK_FORMAT_A2R10G10B10_SSCALED_PACK32, {2U << 30 | 5 << 20 | 1023 << 10 | 7}) ==
          Floats{5, -1, 7, -2});
    CHECK(decodeOne(VK_FORMAT_R5G6B5_UNORM_PACK16, {0xf800}) == Floats{1, 0, 0, 1});
    CHECK(decodeOne(VK_FORMAT_A8_UNORM, {0xff}) == Floats{0, 0, 0, 1});
    CHECK(decodeOne(VK_FORMAT_R10X6G10X6_UNORM_2PACK16, {0xffc0003f}) == Floats{0, 1, 0, 1});
    CHECK(decodeOne(VK_FORMAT_X8_D24_UNORM_PACK32, {0x12ffffff}) == Floats{1, 0, 0, 1});
    CHECK(decodeOne(VK_FORMAT_R16G16B16_SFLOAT, {0xc0003c00, 0x3800}) == Floats{1, -2, 0.5F, 1});
    CHECK(decodeOne(VK_FORMAT_B10G11R11_UFLOAT_PACK32, {15 << 6 | 16 << 17 | 14U << 27}) == Floats{1, 2, 0.5F, 1});
    CHECK(decodeOne(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {25U << 27 | 3 << 18 | 2 << 9 | 1}) == Floats{2, 4, 6, 1});
    CHECK(formatInfo(VK_FORMAT_B10X6G10X6R10X6G10X6_422_UNORM_4PACK16).blockBytes == 8);
}

TEST_CASE("sRGB follows its curve") {
    std::vector<Words> codes;
    for (uint32_t code = 0; code < 256; ++code) {
        codes.push_back({code});
    }
    const std::vector<Words> decoded = decodeEach(VK_FORMAT_R8_SRGB, codes);
    for (uint32_t code = 0; code < 256; ++code) {
        const double value = code / 255.0;
        const double linear = value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
        REQUIRE(std::abs(std::bit_cast<float>(decoded[code][0]) - linear) <= std::min(0.0001, linear * 0.002));
    }
    CHECK(std::bit_cast<float>(decoded[255][0]) == 1);
    CHECK(encodeEach(VK_FORMAT_R8_SRGB, decoded) == codes);
}

TEST_CASE("a decoded texel encodes to one that decodes the same") {
    std::mt19937 random(1);
    std::vector<Words> texels(256);
    for (Words& texel : texels) {
        std::ranges::generate(texel, std::ref(random));
    }
    for (const FormatInfo& format : allFormats()) {
        if (isOneSmallTexel(format)) {
            INFO(format.name);
            const std::vector<Words> decoded = decodeEach(format.format, texels);
            const std::vector<Words> again = decodeEach(format.format, encodeEach(format.format, decoded));
            const auto isSame = [&](uint32_t a, uint32_t b) {
                return a == b || (!format.isInteger() && std::isnan(std::bit_cast<float>(a)) &&
                                  std::isnan(std::bit_cast<float>(b)));
            };
            CHECK(
                std::ranges::equal(decoded, again, [&](Words a, Words b) { return std::ranges::equal(a, b, isSame); }));
        }
    }
}

TEST_CASE("a clear leaves the bits that a shader would") {
    std::mt19937 random(2);
    std::vector<Words> colors = {std::bit_cast<Words>(Floats{0.5F, INFINITY, -INFINITY, NAN}),
                                 std::bit_cast<Words>(Floats{NAN, 65519, 65520, -0.0F})};
    for (int count = 0; count < 254; ++count) {
        Floats color;
        for (float& component : color) {
            const int exponent = count % 2 == 0 ? 0 : std::uniform_int_distribution(-26, 18)(random);
            component = std::ldexp(std::uniform_real_distribution(-0.3F, 1.1F)(random), exponent);
        }
        colors.push_back(std::bit_cast<Words>(color));
    }
    for (const FormatInfo& format : allFormats()) {
        if (isOneSmallTexel(format)) {
            INFO(format.name);
            std::vector<Words> cleared;
            for (const Words& color : colors) {
                cleared.push_back(encodeClearColor(format.format, std::bit_cast<VkClearColorValue>(color)));
            }
            CHECK((cleared == encodeEach(format.format, colors)));
        }
    }
}

} // namespace scoria::test
