// Shaders give the same bytes on each instruction set, tier and thread count. These tests choose those themselves, so
// they are hidden from the runs that fix them, and have a run of their own.
#include "base/format/format.hpp"
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/random_shader.hpp"

#include <map>
#include <random>
#include <set>
#include <sstream>

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

// An instruction set that the CPU lacks gets a warning, and its best in that one's place.
#if defined(__aarch64__)
constexpr const char* kIsas[] = {"portable", "neon"};
#else
constexpr const char* kIsas[] = {"portable", "avx2", "avx512"};
#endif
constexpr const char* kTiers[] = {"interpret", "quick", "jit", "auto"};
constexpr const char* kThreadCounts[] = {"1", "2", "7"};

Gpu gpuWith(const char* isa, const char* tier, const char* threads = "1") {
    const Setting settings[] = {{"SCORIA_ISA", isa}, {"SCORIA_TIER", tier}, {"SCORIA_THREADS", threads}};
    return Gpu({.validate = false});
}

Words randomWords(size_t size, uint32_t mask = UINT32_MAX) {
    std::mt19937 random(1);
    Words words(size);
    std::ranges::generate(words, [&] { return static_cast<uint32_t>(random()) & mask; });
    return words;
}

Words joined(const std::vector<Words>& parts) {
    Words all;
    for (const Words& part : parts) {
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
}

/// Triangles in perspective over several tiles, and a dispatch, each stage with a random shader of its own.
Words runRandomShaders(const Gpu& gpu, uint32_t seed) {
    Canvas canvas(gpu, {.extent = {139, 75},
                        .bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
    Image picture(gpu, {{8, 8}, VK_FORMAT_R8G8B8A8_SRGB, kTextureUsage, 2});
    picture.upload({gpu, randomWords(64)}, 0);
    picture.upload({gpu, randomWords(16)}, 1);
    const Owned<VkSampler> sampler = createSampler(gpu);
    const Buffer results(gpu, 37 * 21 * sizeof(Color));
    const VkDescriptorSet set = canvas.layout.createSet({{picture, sampler}, results});
    GraphicsInfo info =
        canvas.state(randomShadeFunction(3 * seed) +
                     "void main() { color = shade(fract(tint) + dFdx(tint)) + texture(picture, tint.xy); }");
    info.vertex = vertexShader(randomShadeFunction(3 * seed + 1) + R"(
        layout(location = 0) out vec4 tint;
        void main() {
            const vec4 place = sin(vec4(1.7, 2.9, 4.3, 5.1) * gl_VertexIndex);
            gl_Position = vec4(2 * place.xy, place.z + 0.8, place.w + 1.5);
            tint = shade(place);
        })");
    info.input = {};
    info.blend = kAdditive;
    canvas.draw(info, Corners(24), [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
    const Pipeline compute(gpu, canvas.layout, computeShader(randomShadeFunction(3 * seed + 2) + R"(
        layout(local_size_x = 21) in;
        layout(binding = 1) buffer Results { vec4 results[]; };
        void main() { results[gl_GlobalInvocationID.x] = shade(cos(vec4(1, 2, 3, 5) * gl_GlobalInvocationID.x)); })"));
    gpu.run([&](VkCommandBuffer commands) {
        compute.bind(commands);
        canvas.layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 37, 1, 1);
    });
    Words words = results.read<uint32_t>();
    for (const auto& pixel : canvas.color.read<std::array<uint32_t, 4>>()) {
        words.insert(words.end(), pixel.begin(), pixel.end());
    }
    return words;
}

/// One draw that puts a format to each use that the driver offers. Any other use gets a common format.
class FormatUses {
public:
    FormatUses(const Gpu& gpu, const FormatInfo& format) : gpu_(gpu), format_(format) {
        vkGetPhysicalDeviceFormatProperties(gpu.physical(), format.format, &offered_);
        // With these bits clear, no float of any width is a NaN, whose payload may differ.
        const bool isFloat = format.numeric == NumericFormat::Sfloat || format.numeric == NumericFormat::Ufloat;
        texels_.emplace(gpu, randomWords(kSize * kSize * 8, isFloat ? 0xBDBDBDBD : UINT32_MAX));
    }

    Words run() {
        const FormatInfo& attribute = choose(offered_.bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT);
        const FormatInfo& sampled = choose(has(VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) && !format_.is64Bit());
        const FormatInfo& stored = choose(has(VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT));
        const FormatInfo& blended = choose(has(VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT));
        Image texture = filled(sampled, kTextureUsage);
        Image storage = filled(stored, kTransferUsage | VK_IMAGE_USAGE_STORAGE_BIT);
        Image target = filled(blended, kColorUsage);
        const Owned<VkSampler> sampler =
            createSampler(gpu_, {sampled.isInteger() ? VK_FILTER_NEAREST : VK_FILTER_LINEAR});
        const Buffer results(gpu_, sizeof(Color) * 3 * kSize * kSize);
        Layout layout(gpu_, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                             VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
        GraphicsInfo info = {.vertex = vertexShader(vertexSource(attribute)),
                             .fragment = fragmentShader(fragmentSource(sampled, stored, blended)),
                             .input = {{{0, 32, VK_VERTEX_INPUT_RATE_VERTEX}}, {{0, 0, attribute.format, 0}}},
                             .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                             .colorFormat = blended.format,
                             .blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR)};
        const Pipeline pipeline(gpu_, layout, info);
        gpu_.run([&](VkCommandBuffer commands) {
            storage.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
            beginRendering(commands, {.color = &target, .load = VK_ATTACHMENT_LOAD_OP_LOAD});
            pipeline.bind(commands);
            layout.bind(commands, layout.createSet({{texture, sampler}, storage, results}));
            bindVertexBuffer(commands, 0, *texels_);
            vkCmdDraw(commands, kSize * kSize, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
        return joined({results.read<uint32_t>(), wordsOf(storage), wordsOf(target)});
    }

private:
    static constexpr uint32_t kSize = 8;

    [[nodiscard]] bool has(VkFormatFeatureFlags feature) const {
        return (offered_.optimalTilingFeatures & feature) != 0;
    }
    [[nodiscard]] const FormatInfo& choose(bool isOffered) const {
        return isOffered ? format_ : formatInfo(VK_FORMAT_R32_UINT);
    }

    Image filled(const FormatInfo& format, VkImageUsageFlags usage) {
        Image image(gpu_, {{kSize, kSize}, format.format, usage});
        image.upload(*texels_);
        return image;
    }

    /// There is room for the largest texel, and what a smaller one leaves stays zero.
    static Words wordsOf(Image& image) {
        Words words;
        for (const auto& part : image.read<std::array<uint32_t, 4>>()) {
            words.insert(words.end(), part.begin(), part.end());
        }
        return words;
    }

    /// Of GLSL's vector, sampler and image types.
    static std::string prefix(const FormatInfo& format) {
        if (!format.isInteger()) {
            return format.is64Bit() ? "d" : "";
        }
        return std::string(format.numeric == NumericFormat::Sint ? "i" : "u") + (format.is64Bit() ? "64" : "");
    }

    static std::string preamble() {
        return R"(
            #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
            #extension GL_EXT_shader_image_int64 : require
            #extension GL_EXT_shader_image_load_formatted : require
            uvec4 bits(vec4 x) { return floatBitsToUint(x); }
            uvec4 bits(ivec4 x) { return uvec4(x); }
            uvec4 bits(uvec4 x) { return x; }
            uvec4 bits(u64vec4 x) { return uvec4(x ^ x >> 32); }
            uvec4 bits(i64vec4 x) { return bits(u64vec4(x)); }
            uvec4 bits(dvec4 x) { return bits(doubleBitsToUint64(x)); })";
    }

    static std::string vertexSource(const FormatInfo& attribute) {
        return preamble() + "layout(location = 0) in " + prefix(attribute) + R"(vec4 given;
            layout(location = 0) flat out uvec4 fetched;
            void main() {
                fetched = bits(given);
                gl_Position = vec4((vec2(gl_VertexIndex % 8, gl_VertexIndex / 8) - 3.5) / 4, 0, 1);
                gl_PointSize = 1;
            })";
    }

    static std::string fragmentSource(const FormatInfo& sampled, const FormatInfo& stored, const FormatInfo& blended) {
        const auto value = [](const FormatInfo& format) {
            return prefix(format) + "vec4(sin(gl_FragCoord.xyxy * vec4(1, 2, 3, 4)) * " +
                   (format.isInteger() ? "1e5)" : "1.2)");
        };
        return preamble() + "layout(binding = 0) uniform " + prefix(sampled) + "sampler2D source;" +
               "layout(binding = 1" +
               (stored.is64Bit() ? stored.numeric == NumericFormat::Sint ? ", r64i" : ", r64ui" : "") + ") uniform " +
               prefix(stored) + "image2D storage;" + "layout(location = 0) out " + prefix(blended) + R"(vec4 color;
            layout(location = 0) flat in uvec4 fetched;
            layout(binding = 2) buffer Results { uvec4 results[8][8][3]; };
            void main() {
                const ivec2 at = ivec2(gl_FragCoord);
                results[at.y][at.x] =
                    uvec4[](fetched, bits(textureLod(source, at * 0.11, 0)), bits(imageLoad(storage, at)));
                imageStore(storage, at, )" +
               value(stored) + "); color = " + value(blended) + "; }";
    }

    const Gpu& gpu_;
    const FormatInfo& format_;
    VkFormatProperties offered_;
    std::optional<Buffer> texels_;
};

/// One column of the row of a routine in the table that SCORIA_DEBUG=stats prints. Column 0 is the count.
uint64_t statistic(const std::string& table, const std::string& routine, int column) {
    std::istringstream row(table.substr(table.find("\n" + routine) + 1 + routine.size()));
    double value = 0;
    for (int i = 0; i <= column; ++i) {
        REQUIRE(row >> value);
    }
    return static_cast<uint64_t>(value);
}

} // namespace

TEST_CASE("Random shaders give the same bytes on each instruction set, tier and thread count", "[.][same-bits]") {
    // Every seed meets each pair of instruction set and tier, and any three in a row meet each triple.
    const uint32_t seed = Catch::rngSeed() + GENERATE(range(0U, 6U));
    const Words expected = runRandomShaders(gpuWith("portable", "interpret"), seed);
    CHECK(std::set(expected.begin(), expected.end()).size() > expected.size() / 8);
    for (size_t isa = 0; isa < 3; ++isa) {
        for (size_t tier = 0; tier < 3; ++tier) {
            const char* threads = kThreadCounts[(seed + isa + tier) % 3];
            CAPTURE(seed, kIsas[isa], kTiers[tier], threads);
            CHECK((runRandomShaders(gpuWith(kIsas[isa], kTiers[tier], threads), seed) == expected));
        }
    }
}

TEST_CASE("Fetch, sample, load, store and blend of every format compile, and equal the interpreter", "[.][same-bits]") {
    const auto runAll = [](const Gpu& gpu) {
        std::map<std::string_view, Words> results;
        for (const FormatInfo& format : allFormats().subspan(1)) {
            // These need a Y'CbCr conversion, and each of their planes has one of the other formats.
            if (format.kind != FormatKind::Planar && format.kind != FormatKind::Packed422) {
                CAPTURE(format.name);
                results[format.name] = FormatUses(gpu, format).run();
            }
        }
        return results;
    };
    const auto expected = runAll(gpuWith("portable", "interpret"));
    CHECK(expected.at("R8G8B8A8_UNORM") != expected.at("R8G8B8A8_SRGB"));
    const Setting statistics("SCORIA_DEBUG", "stats");
    for (const char* isa : kIsas) {
        const std::string table = standardErrorOf([&] {
            for (const auto& result : runAll(gpuWith(isa, "jit"))) {
                CAPTURE(isa, result.first);
                CHECK((result.second == expected.at(result.first)));
            }
        });
        CHECK(statistic(table, "fragment shader", 6) == 0);
        CHECK(statistic(table, "vertex fetch and shader", 6) == 0);
    }
}

TEST_CASE("Generated code has no estimate instruction", "[.][same-bits]") {
    const Setting assembly("SCORIA_DEBUG", "asm");
    const std::string code = standardErrorOf([isa = GENERATE(from_range(std::begin(kIsas), std::end(kIsas)))] {
        const Gpu gpu = gpuWith(isa, "jit");
        Canvas canvas(gpu);
        canvas.draw(canvas.state("void main() { color = normalize(tint) / tint.x + inversesqrt(tint) + 1 / "
                                 "sqrt(tint.yzwx) + tan(pow(tint, tint)); }"),
                    canvas.rectangle(canvas.whole(), kRed));
    });
    const auto has = [&](const char* text) { return code.find(text) != std::string::npos; };
    CHECK(((has("sqrtps") && has("divps")) || (has("fsqrt") && has("fdiv"))));
    CHECK((!has("rcp") && !has("recpe")));
    CHECK(!has("rsqrt"));
}

TEST_CASE("A gradient that is NaN picks the finest level, whatever its sign and payload", "[scoria]") {
    const Gpu gpu;
    Image picture(gpu, {{2, 2}, VK_FORMAT_R8G8B8A8_UNORM, kTextureUsage, 2});
    picture.upload({gpu, Words(4, UINT32_MAX)}, 0);
    picture.upload({gpu, Words(1, 0)}, 1);
    const Owned<VkSampler> sampler = createSampler(gpu);
    // The last is 100, which picks the coarsest.
    const Buffer words(gpu, Words{0x7FC00000, 0xFFC00000, 0x7FFFFFFF, 0x42C80000});
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const VkDescriptorSet set = layout.createSet({{picture, sampler}, words});
    const Pipeline compute(gpu, layout, computeShader(R"(
        layout(local_size_x = 4) in;
        layout(binding = 0) uniform sampler2D picture;
        layout(binding = 1) buffer Words { uint words[]; };
        void main() {
            const vec2 gradient = vec2(uintBitsToFloat(words[gl_LocalInvocationIndex]));
            words[gl_LocalInvocationIndex] = packUnorm4x8(textureGrad(picture, vec2(0.5), gradient, gradient));
        })"));
    gpu.run([&](VkCommandBuffer commands) {
        compute.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    CHECK(words.read<uint32_t>() == Words{UINT32_MAX, UINT32_MAX, UINT32_MAX, 0});
}

TEST_CASE("A shader of 20,000 instructions, drawn once at 64x64, never waits for LLVM", "[.][same-bits]") {
    std::string statements;
    uint32_t expected = 1;
    // Each statement is a load, three operations and a store.
    for (uint32_t i = 0; i < 4000; ++i) {
        statements += "x = (x * 33u + " + std::to_string(i + 1) + "u) ^ 0x5555u;\n";
        expected = (expected * 33 + i + 1) ^ 0x5555;
    }
    const Setting statistics("SCORIA_DEBUG", "stats");
    const std::string table = standardErrorOf([&] {
        const Gpu gpu = gpuWith("portable", "auto", "2");
        Canvas canvas(gpu, {.extent = {64, 64}});
        canvas.draw(canvas.state("void main() { uint x = uint(tint.r);" + statements +
                                 "color = vec4(x >> 16, x & 0xFFFF, 0, 0); }"),
                    canvas.rectangle(canvas.whole(), kRed));
        canvas.expectBoxes(
            {{canvas.whole(), {static_cast<float>(expected >> 16), static_cast<float>(expected & 0xFFFF)}}});
    });
    CHECK(statistic(table, "fragment shader", 1) > 12'000);
    CHECK(statistic(table, "fragment shader", 2) == 0);
}

TEST_CASE("A routine too large for LLVM stays in a lower tier, even when the tier is jit", "[.][same-bits]") {
    constexpr uint32_t kStatements = 250;
    constexpr uint32_t kCalls = 200;
    std::string statements;
    for (uint32_t i = 1; i <= kStatements; ++i) {
        statements += "x = (x * 33u + " + std::to_string(i) + "u) ^ 0x5555u;\n";
    }
    std::string calls;
    uint32_t expected = 1;
    for (uint32_t call = 0; call < kCalls; ++call) {
        calls += "x = stir(x);\n";
        for (uint32_t i = 1; i <= kStatements; ++i) {
            expected = (expected * 33 + i) ^ 0x5555;
        }
    }
    const std::string isa = GENERATE(kIsas[0], kIsas[1]);
    const Setting statistics("SCORIA_DEBUG", "stats");
    const std::string table = standardErrorOf([&] {
        const Gpu gpu = gpuWith(isa.c_str(), "jit");
        Canvas canvas(gpu, {.extent = {4, 4}});
        canvas.draw(canvas.state("uint stir(uint x) {" + statements + "return x; }" +
                                 "void main() { uint x = uint(tint.r);" + calls +
                                 "color = vec4(x >> 16, x & 0xFFFF, 0, 0); }"),
                    canvas.rectangle(canvas.whole(), kRed));
        canvas.expectBoxes(
            {{canvas.whole(), {static_cast<float>(expected >> 16), static_cast<float>(expected & 0xFFFF)}}});
    });
    CHECK(statistic(table, "fragment shader", 1) > 131'072);
    CHECK(statistic(table, "fragment shader", 2) == 0);
    CHECK(statistic(table, "fragment shader", 7) == (table.find("routines on portable") == std::string::npos ? 1 : 0));
}

} // namespace scoria::test
