// Image operations, built as routines of their own with no shader around them.
#include "tests/image/rig.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <cstring>

namespace scoria::test {
namespace {

using jit::ImageAction;
using jit::ImageDimension;
using jit::ImageOperation;
using Texel = std::array<int, 3>;

constexpr SamplerKey kTrilinear = {.magnifiesLinearly = 1, .minifiesLinearly = 1, .blendsLevels = 1};
constexpr float kBorder = 0.25F;

/// Runs the test once for the filter of each revision of the arithmetic.
SamplerKey inEachRevision(SamplerKey key) {
    key.hasFixedWeights = GENERATE(0, 1);
    return key;
}

/// Noise in steps that every tested format holds to within rounding.
float noise(uint32_t level, const Texel& texel) {
    return static_cast<float>((level * 7919 + texel[0] * 104729 + texel[1] * 1299709 + texel[2] * 15485863) % 251) /
           255;
}

void fillWithNoise(const Texture& texture) {
    for (uint32_t level = 0; level < texture.data.levels; ++level) {
        const Surface surface = texture.plane.surface(level);
        for (uint32_t index = 0; index < surface.width * surface.height * surface.layers; ++index) {
            const Texel texel = {static_cast<int>(index % surface.width),
                                 static_cast<int>(index / surface.width % surface.height),
                                 static_cast<int>(index / surface.width / surface.height)};
            texture.write(level, texel[0], texel[1], texel[2], {noise(level, texel), 0, 0, 1});
        }
    }
}

/// The spec's wrapping operation; -1 for the border.
int wrap(int index, int size, VkSamplerAddressMode mode) {
    const auto modulo = [](int a, int b) { return (a % b + b) % b; };
    const auto mirror = [](int n) { return n >= 0 ? n : -(1 + n); };
    switch (mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT: return modulo(index, size);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return size - 1 - mirror(modulo(index, 2 * size) - size);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE: return std::clamp(index, 0, size - 1);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return index >= 0 && index < size ? index : -1;
    default: return std::min(mirror(index), size - 1);
    }
}

double filterLevel(const Texture& texture, uint32_t level, const Floats& at, int offset, bool isLinear) {
    const VkExtent3D extent = texture.plane.levelExtent(level);
    const uint32_t sizes[] = {extent.width, extent.height, extent.depth};
    const uint32_t axisCount = texture.plane.shape().is3d ? 3 : 2;
    double sum = 0;
    for (uint32_t tap = 0; tap < (isLinear ? 1U << axisCount : 1); ++tap) {
        Texel texel = {};
        double weight = 1;
        for (uint32_t axis = 0; axis < axisCount; ++axis) {
            const double u = double{at[axis]} * sizes[axis] + offset - (isLinear ? 0.5 : 0);
            const auto step = static_cast<int>(tap >> axis & 1);
            texel[axis] = wrap(static_cast<int>(std::floor(u)) + step, static_cast<int>(sizes[axis]),
                               texture.samplerKey.addressMode(axis));
            weight *= isLinear ? 1 - std::abs(std::floor(u) + step - u) : 1;
        }
        sum += weight * (std::ranges::min(texel) < 0 ? kBorder : noise(level, texel));
    }
    return sum;
}

/// The last component of `at` is the level of detail.
double filterInDoubles(const Texture& texture, const Floats& at, int offset) {
    const SamplerKey key = texture.samplerKey;
    const bool isLinear = at[3] <= 0 ? key.magnifiesLinearly : key.minifiesLinearly;
    const double clamped = std::clamp<double>(at[3], 0, texture.data.levels - 1);
    const double level = key.blendsLevels ? clamped : std::round(clamped);
    const auto of = [&](double whole) {
        return filterLevel(texture, static_cast<uint32_t>(whole), at, offset, isLinear);
    };
    return std::lerp(of(std::floor(level)), of(std::ceil(level)), level - std::floor(level));
}

std::vector<Floats> randomInputs(std::mt19937& random, float low, float high, size_t count = 64) {
    std::vector<Floats> inputs(count);
    for (Floats& input : inputs) {
        std::ranges::generate(input, [&] { return std::uniform_real_distribution(low, high)(random); });
    }
    return inputs;
}

ImageOperation atLevel(const ir::Vector4& input, ImageDimension dimension) {
    return {.dimension = dimension, .coordinate = {input[0], input[1], input[2]}, .lod = input[3]};
}

ImageOperation explicit2d(const ir::Vector4& input) {
    return atLevel(input, ImageDimension::D2);
}

ImageOperation implicit2d(const ir::Vector4& input) {
    return {.coordinate = {input[0], input[1]}};
}

ImageOperation fetch2d(const ir::Vector4& input) {
    return {.action = ImageAction::Read, .coordinate = {toInt(input[0]), toInt(input[1])}, .lod = toInt(input[3])};
}

} // namespace

TEST_CASE("every filter and address mode matches double precision, on both paths") {
    const VkFormat formats[] = {VK_FORMAT_R8_UNORM,           VK_FORMAT_R16_UNORM,       VK_FORMAT_B8G8R8_UNORM,
                                VK_FORMAT_B8G8R8A8_UNORM,     VK_FORMAT_R16G16B16_UNORM, VK_FORMAT_R16G16B16A16_SFLOAT,
                                VK_FORMAT_R32G32B32A32_SFLOAT};
    const bool hasFixedWeights = GENERATE(false, true);
    std::mt19937 random(3);
    const auto below = [&](uint32_t count) { return static_cast<uint32_t>(random() % count); };
    for (uint32_t round = 0; round < 84; ++round) {
        const bool is3d = round % 3 == 0;
        const int offset = round % 4 == 0 ? static_cast<int>(below(16)) - 8 : 0;
        Texture texture(formats[round % 7],
                        {{8 + below(6), 1 + below(9), is3d ? 1 + below(5) : 1}, 1 + below(4), 1, 1, is3d});
        fillWithNoise(texture);
        texture.sampler.borderColor.float32[0] = kBorder;
        texture.samplerKey = {.magnifiesLinearly = below(4) != 0,
                              .minifiesLinearly = below(4) != 0,
                              .blendsLevels = below(2),
                              .addressModes = below(5) | below(5) << 3 | below(5) << 6,
                              .hasFixedWeights = hasFixedWeights};
        const auto describe = [&](const ir::Vector4& input) {
            ImageOperation operation = atLevel(input, is3d ? ImageDimension::D3 : ImageDimension::D2);
            operation.offset.fill(offset != 0 ? input[0].builder().int32(offset) : ir::Value{});
            return operation;
        };
        const std::vector<Floats> inputs = randomInputs(random, -1.5F, 2.5F);
        const std::vector<Floats> results = sample(texture, inputs, describe);
        double worst = 0;
        for (size_t index = 0; index < inputs.size(); ++index) {
            worst = std::max(worst, std::abs(results[index][0] - filterInDoubles(texture, inputs[index], offset)));
        }
        INFO("round " << round);
        CHECK(worst < (hasFixedWeights ? 1.0 / 255 : 0.001));
        CHECK((sample(texture, inputs, describe, Path::General) == results));
    }
}

TEST_CASE("a filter between black and white is within a step of double precision, in each direction") {
    const bool is3d = GENERATE(false, true);
    Texture texture(VK_FORMAT_R8G8B8A8_UNORM, {{2, 2, is3d ? 2U : 1U}, 1, 1, 1, is3d});
    texture.samplerKey = inEachRevision(kTrilinear);
    for (int index = 0; index < (is3d ? 8 : 4); ++index) {
        const auto isOdd = static_cast<float>(std::popcount(static_cast<unsigned>(index)) % 2);
        texture.write(0, index % 2, index / 2 % 2, index / 4, {isOdd, index == 0 ? 1.0F : 0.0F});
    }
    std::mt19937 random(5);
    const std::vector<Floats> inputs = randomInputs(random, 0.25F, 0.75F, 20000);
    const std::vector<Floats> results = sample(texture, inputs, [&](const ir::Vector4& input) {
        return atLevel(input, is3d ? ImageDimension::D3 : ImageDimension::D2);
    });
    double worst = 0;
    for (size_t index = 0; index < inputs.size(); ++index) {
        double odd = 0;
        double first = 1;
        for (const float coordinate : std::span(inputs[index]).first(is3d ? 3 : 2)) {
            odd = std::lerp(odd, 1 - odd, coordinate * 2 - 0.5);
            first *= 1.5 - coordinate * 2;
        }
        worst = std::max({worst, std::abs(results[index][0] - odd), std::abs(results[index][1] - first)});
    }
    CHECK(worst < 1.0 / 255);
}

TEST_CASE("each sRGB code comes through a linear filter within half a code") {
    Texture texture(VK_FORMAT_R8G8B8A8_SRGB, {{256, 1, 1}});
    texture.samplerKey = inEachRevision(kTrilinear);
    std::vector<Floats> inputs;
    for (int code = 0; code < 256; ++code) {
        std::memset(texture.texel(0, code, 0, 0), code, 4);
        inputs.push_back({(static_cast<float>(code) + 0.5F) / 256});
    }
    const std::vector<Floats> results = sample(texture, inputs, explicit2d);
    for (int code = 0; code < 256; ++code) {
        const double linear = results[code][0];
        const double encoded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
        CHECK(encoded * 255 == Approx(code).margin(0.3));
        CHECK(results[code][3] * 255 == Approx(code));
    }
    CHECK(results[0] == Floats{});
    CHECK(results[255] == Floats{1, 1, 1, 1});
}

TEST_CASE("a sample has the same bits whatever the rest of its batch lets the filter skip") {
    Texture texture(GENERATE(VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R16G16B16A16_SFLOAT),
                    {{32, 32, 1}, 2});
    fillWithNoise(texture);
    texture.samplerKey = inEachRevision(kTrilinear);
    // On the centres of texels, on those of rows, and between.
    for (const auto& [dx, dy] : {std::pair(0.5F, 0.5F), {0.75F, 0.5F}, {0.75F, 0.625F}}) {
        std::vector<Floats> even;
        std::vector<Floats> disturbed;
        for (uint32_t lane = 0; lane < kLanes; ++lane) {
            const uint32_t row = lane / 4;
            even.push_back({(static_cast<float>(lane % 4 + 3) + dx) / 32, (static_cast<float>(row + 7) + dy) / 32});
            disturbed.insert(disturbed.end(), {even.back(), {-0.37F, 1.91F, 0, 0.4F}});
        }
        const std::vector<Floats> expected = sample(texture, disturbed, explicit2d);
        const std::vector<Floats> results = sample(texture, even, explicit2d);
        for (size_t lane = 0; lane < kLanes; ++lane) {
            CHECK(results[lane] == expected[2 * lane]);
        }
    }
}

TEST_CASE("a quad's spacing picks the level") {
    Texture texture(VK_FORMAT_R32_SFLOAT, {{64, 64, 1}, 7});
    texture.samplerKey = inEachRevision(kTrilinear);
    for (uint32_t level = 0; level < 7; ++level) {
        const Surface surface = texture.plane.surface(level);
        std::fill_n(reinterpret_cast<float*>(surface.address), surface.width * surface.height,
                    static_cast<float>(level));
    }
    for (const float texels : {0.5F, 1.0F, 1.3F, 2.0F, 11.0F, 100.0F}) {
        const float step = texels / 64;
        const std::vector<Floats> quad = {{0, 0}, {step * 0.6F, step * 0.8F}, {0, step / 2}, {step, step}};
        const std::vector<Floats> results = sample(texture, quad, implicit2d);
        CHECK(results[3][0] == Approx(std::clamp(std::log2(texels), 0.0F, 6.0F)).margin(0.001));
        CHECK(sample(texture, quad, implicit2d, Path::General) == results);
    }
}

TEST_CASE("lanes that pick their own textures get the bits of each texture by itself, in whole quads and broken ones") {
    // Three share their code, so that they can share a call.
    Texture large(VK_FORMAT_R8_UNORM, {{64, 64, 1}, 7});
    Texture wide(VK_FORMAT_R8_UNORM, {{48, 8, 1}, 6});
    Texture small(VK_FORMAT_R8_UNORM, {{8, 8, 1}, 4});
    Texture other(VK_FORMAT_R16_UNORM, {{32, 32, 1}, 6});
    const std::array textures = {&large, &wide, &small, &other};
    const SamplerKey key = inEachRevision(kTrilinear);
    const uint32_t choiceCount = GENERATE(2, 4, 5);
    const uint32_t lanesForEachChoice = GENERATE(1, 4, 16);

    std::mt19937 random(choiceCount);
    std::uniform_real_distribution<float> unit(0, 1);
    std::vector<Floats> inputs(256);
    for (size_t lane = 0; lane < inputs.size(); ++lane) {
        const Floats& first = inputs[lane & ~size_t{3}];
        const float spread = lane % 4 == 0 ? 1 : std::exp2(-8 * first[2]);
        const float choice =
            lane % lanesForEachChoice == 0 ? static_cast<float>(random() % choiceCount) : inputs[lane - 1][3];
        inputs[lane] = {first[0] + spread * unit(random), first[1] + spread * unit(random), unit(random), choice};
    }

    std::vector<Floats> expected(inputs.size());
    for (size_t choice = 0; choice < textures.size(); ++choice) {
        fillWithNoise(*textures[choice]);
        textures[choice]->samplerKey = key;
        const std::vector<Floats> alone = sample(*textures[choice], inputs, implicit2d);
        for (size_t lane = 0; lane < inputs.size(); ++lane) {
            expected[lane][0] += inputs[lane][3] == static_cast<float>(choice) ? alone[lane][0] : 0;
        }
    }
    CHECK((sampleChosen(textures, inputs, implicit2d) == expected));
}

TEST_CASE("the nearest level follows the sampler's bias and limits") {
    Texture texture(VK_FORMAT_R32_SFLOAT, {{64, 64, 1}, 7});
    for (uint32_t level = 0; level < 7; ++level) {
        texture.write(level, 0, 0, 0, {static_cast<float>(level)});
    }
    texture.sampler = {.lodBias = 0.25F, .minLod = 0.6F, .maxLod = 4.4F};
    for (const float lod : {-3.0F, 1.24F, 1.26F, 2.0F, 3.26F, 6.0F}) {
        const std::vector<Floats> quad = {{0, 0}, {std::exp2(lod) / 64, 0}, {0, 0}, {0, 0}};
        CHECK(sample(texture, quad, implicit2d)[0][0] == std::round(std::clamp(lod + 0.25F, 0.6F, 4.4F)));
    }
}

TEST_CASE("a sample at the centre of a row is not touched by its neighbours") {
    Texture texture(VK_FORMAT_R32_SFLOAT, {{1, 3, 1}});
    texture.samplerKey = inEachRevision(kTrilinear);
    texture.write(0, 0, 0, 0, {INFINITY});
    texture.write(0, 0, 1, 0, {5});
    texture.write(0, 0, 2, 0, {1029});
    const std::vector<Floats> results =
        sample(texture, {{0, 0.49999F}, {0, 0.50001F}, {0, 0.5F + 1.0F / 768}}, explicit2d);
    CHECK(results[0][0] == 5);
    CHECK(results[1][0] == 5);
    CHECK(results[2][0] == Approx(9).margin(0.001));
}

TEST_CASE("an anisotropic filter averages along the footprint and not across it") {
    Texture texture(VK_FORMAT_R8G8_UNORM, {{16, 16, 1}});
    for (int index = 0; index < 256; ++index) {
        texture.write(0, index % 16, index / 16, 0,
                      {static_cast<float>(index % 2), static_cast<float>(index / 16 % 2)});
    }
    texture.samplerKey = inEachRevision(kTrilinear);
    texture.samplerKey.isAnisotropic = 1;
    texture.sampler.maxAnisotropy = 16;
    const float center = 1.5F / 16;
    const std::vector<Floats> quad = {{center, center}, {center + 0.5F, center}, {center, center + 1.0F / 16}, {}};
    CHECK(sample(texture, quad, implicit2d)[0] == Floats{0.5F, 1, 0, 1});
}

TEST_CASE("an anisotropic filter follows its footprint onto the next face of a cube, and keeps its layer") {
    Texture texture(VK_FORMAT_R32_SFLOAT, {{16, 16, 1}, 1, 6});
    for (int index = 0; index < 6 * 256; ++index) {
        const int face = index / 256;
        texture.write(0, index % 16, index / 16 % 16, face, {static_cast<float>(face * 2 + index % 2)});
    }
    texture.samplerKey = inEachRevision(kTrilinear);
    texture.samplerKey.isAnisotropic = 1;
    texture.sampler.maxAnisotropy = 16;
    const auto along = [](ImageDimension dimension, float step) {
        return [=](const ir::Vector4& input) {
            const ir::Value zero = input[0].builder().float32(0);
            return ImageOperation{.dimension = dimension,
                                  .arrayed = dimension == ImageDimension::D2,
                                  .coordinate = {input[0], input[1], input[2]},
                                  .gradientX = {zero + step, zero, zero},
                                  .gradientY = {zero, zero, zero}};
        };
    };
    // Each of the first two is the centre of an even column, and spans eight.
    CHECK(sample(texture, {{8.5F / 16, 0.5F, 3}}, along(ImageDimension::D2, 0.5F))[0][0] == Approx(6.5));
    const std::vector<Floats> onCube = sample(texture, {{1.0F / 16, 0, 1}, {1, 0, 1}}, along(ImageDimension::Cube, 1));
    CHECK(onCube[0][0] == Approx(8.5));
    // Half of the footprint lies on face 4, and half on face 0.
    CHECK(onCube[1][0] == Approx(4.5).margin(0.5));
}

TEST_CASE("a cube has no seam at any edge or corner") {
    Texture texture(VK_FORMAT_R8G8B8A8_UNORM, {{4, 4, 1}, 3, 6});
    texture.samplerKey = inEachRevision(kTrilinear);
    fillWithNoise(texture);
    std::mt19937 random(4);
    std::vector<Floats> inputs;
    for (int round = 0; round < 256; ++round) {
        Floats direction = randomInputs(random, -1, 1)[0];
        const int axis = round % 3;
        const int other = (axis + 1) % 3;
        direction[axis] = std::copysign(1.0F, direction[axis]);
        direction[other] = std::copysign(1.0001F, direction[other]);
        direction[3] += 1;
        inputs.push_back(direction);
        direction[axis] *= 1.0002F;
        inputs.push_back(direction);
    }
    const auto describe = [](const ir::Vector4& input) { return atLevel(input, ImageDimension::Cube); };
    const std::vector<Floats> results = sample(texture, inputs, describe);
    double worst = 0;
    for (size_t index = 0; index < results.size(); index += 2) {
        worst = std::max<double>(worst, std::abs(results[index][0] - results[index + 1][0]));
    }
    CHECK(worst < (texture.samplerKey.hasFixedWeights ? 1.0 / 255 : 0.002));
    CHECK(sample(texture, {{-1, 0.75F, -0.25F, 0}}, describe)[0][0] == Approx(noise(0, {1, 0, 1})));
}

TEST_CASE("gathers and depth comparisons see the four texels of the footprint") {
    Texture texture(VK_FORMAT_D32_SFLOAT, {{2, 2, 1}});
    for (int index = 0; index < 4; ++index) {
        texture.write(0, index % 2, index / 2, 0, {static_cast<float>(index)});
    }
    texture.samplerKey = inEachRevision(kTrilinear);
    texture.samplerKey.compareOp = VK_COMPARE_OP_LESS;
    const auto gather = [](const ir::Vector4& input) {
        return ImageOperation{.action = ImageAction::Gather, .coordinate = {input[0], input[1]}};
    };
    CHECK(sample(texture, {{0.5F, 0.5F}, {1, 0.5F}}, gather) == std::vector<Floats>{{2, 3, 1, 0}, {3, 2, 0, 1}});
    const auto compare = [](const ir::Vector4& input) {
        return ImageOperation{.coordinate = {input[0], input[1]}, .depthReference = input[2], .lod = input[3]};
    };
    CHECK(sample(texture, {{0.5F, 0.5F, 0.5F}}, compare)[0][0] == 0.75F);
    texture.samplerKey.hasFixedWeights = 0;
    texture.samplerKey.reductionMode = VK_SAMPLER_REDUCTION_MODE_MAX;
    CHECK(sample(texture, {{0.25F, 0.5F}}, explicit2d)[0][0] == 2);
}

TEST_CASE("packed 4:2:2 texels share their chroma, and convert to RGB") {
    Texture texture(VK_FORMAT_G8B8G8R8_422_UNORM, {{2, 1, 1}});
    // In BT.601's narrow range: the luma of red, its blue difference, a darker luma, and its red difference.
    const uint8_t block[] = {81, 90, 16, 240};
    std::memcpy(texture.data.address, block, sizeof(block));
    texture.chroma = texture.data;
    texture.data.extent[0] = 2;
    texture.key.hasConversion = 1;
    texture.key.ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601;
    texture.key.isNarrowRange = 1;
    const std::vector<Floats> results = sample(texture, {{0.25F}, {0.75F}}, explicit2d);
    CHECK(results[0][0] == Approx(1).margin(0.005));
    CHECK(results[0][1] == Approx(0).margin(0.005));
    CHECK(results[0][2] == Approx(0).margin(0.005));
    CHECK(results[1][0] == Approx(0.701));
}

TEST_CASE("what lies outside an image, and a null descriptor, read as zero") {
    Texture texture(VK_FORMAT_R8_UNORM, {{4, 4, 1}, 2});
    std::memset(texture.data.address, 0xff, texture.plane.sizeBytes());
    const Floats outside = {0, 0, 0, 1};
    CHECK(sample(texture, {{1, 1, 0, 1}, {2, 1, 0, 1}, {-1, 0, 0, 0}, {0, 0, 0, 2}}, fetch2d) ==
          std::vector<Floats>{{1, 0, 0, 1}, outside, outside, outside});
    texture.key = std::bit_cast<ImageKey>(uint64_t{0});
    CHECK(sample(texture, {{}}, explicit2d, GENERATE(Path::Inlined, Path::General))[0] == Floats{});
}

TEST_CASE("no coordinate leaves the image") {
    Texture texture(VK_FORMAT_R8_UNORM, {{5, 3, 1}, 3});
    std::memset(texture.data.address, 0xff, texture.plane.sizeBytes());
    texture.sampler.borderColor.float32[0] = 1;
    texture.samplerKey = GENERATE(SamplerKey{}, kTrilinear);
    texture.samplerKey.hasFixedWeights = texture.samplerKey.blendsLevels;
    texture.samplerKey.addressModes = 011 * GENERATE(0, 1, 2, 3, 4);
    for (const float wild : {NAN, INFINITY, -INFINITY, 3e38F, -2147483648.0F, 1e-45F}) {
        CHECK(sample(texture, {{wild, wild, 0, wild}}, explicit2d)[0][0] == 1);
    }
}

TEST_CASE("an image of more than 4 GiB reaches its last texel") {
    const Texture texture(VK_FORMAT_R32G32B32A32_SFLOAT, {{16384, 16384, 1}, 2});
    texture.write(0, 16383, 16383, 0, {1, 2, 3, 4});
    texture.write(1, 8191, 8191, 0, {5, 6, 7, 8});
    CHECK(sample(texture, {{16383, 16383}}, fetch2d)[0] == Floats{1, 2, 3, 4});
    CHECK(sample(texture, {{0.99999F, 0.99999F, 0, 1}}, explicit2d)[0] == Floats{5, 6, 7, 8});
}

} // namespace scoria::test
