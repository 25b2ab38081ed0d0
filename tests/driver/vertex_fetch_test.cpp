// Vertex fetch: formats, limits, divisors, alignment and reads outside the bound range.
#include "support/attribute_model.hpp"
#include "support/binding.hpp"
#include "support/probe.hpp"

#include <algorithm>
#include <random>

namespace scoria::test {
namespace {

/// Formats are tried this many at a time, which saves compiling a routine for each.
constexpr uint32_t kFormatsPerDraw = 12;

/// Random bytes, among which are the patterns that make zeros, extremes, infinities and NaNs.
void fillWithPatterns(std::span<std::byte> bytes) {
    constexpr uint8_t kSpecial[] = {0x00, 0x00, 0xff, 0xff, 0x80, 0x7f, 0x7c, 0x01};
    std::mt19937 random(1);
    for (std::byte& byte : bytes) {
        byte = static_cast<std::byte>(random() % 2 == 0 ? kSpecial[random() % std::size(kSpecial)] : random());
    }
}

struct Placement {
    /// Attributes are this far into their element, and elements are this much longer than their attribute.
    uint32_t skewBytes;
    /// Vertices drawn past the last whole one.
    uint32_t extraVertices;
    uint32_t wholeVertices = 53;
};

/// Draws with each format in a binding of its own, whose last attribute ends at the last byte before a guard page.
void checkFormats(const Gpu& gpu, std::span<const AttributeFormat> formats, Placement placement) {
    const uint32_t vertices = placement.wholeVertices;
    const GuardedBuffer guarded(gpu);
    const std::span<std::byte> bytes = (*guarded).as<std::byte>();
    fillWithPatterns(bytes);
    VertexInput input;
    for (const AttributeFormat& format : formats) {
        const uint32_t slot = count(input.bindings);
        input.bindings.push_back({slot, format.sizeBytes + placement.skewBytes, VK_VERTEX_INPUT_RATE_VERTEX});
        input.attributes.push_back({slot, slot, format.format, placement.skewBytes});
    }
    const auto rangeOf = [&](size_t slot) { return bytes.last(size_t{vertices} * input.bindings[slot].stride); };

    Probe probe(gpu, std::vector(formats.size(), formats[0].glslType()));
    const Pipeline pipeline = probe.pipeline(input);
    const std::vector<Fetched> points = probe.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        for (uint32_t slot = 0; slot < formats.size(); ++slot) {
            bindVertexBuffer(commands, slot, *guarded, bytes.size() - rangeOf(slot).size());
        }
        probe.draw(commands, vertices + placement.extraVertices);
    });
    REQUIRE(points.size() == vertices + placement.extraVertices);
    for (size_t slot = 0; slot < formats.size(); ++slot) {
        const AttributeFormat& format = formats[slot];
        for (const Fetched& point : points) {
            const uint64_t offset = uint64_t{point.vertexIndex} * input.bindings[slot].stride + placement.skewBytes;
            const Components expected = readAttribute(format, rangeOf(slot), offset);
            const Words words(&point.words[4 * slot], &point.words[4 * slot] + 4);
            if (!matches(format, words, expected)) {
                CAPTURE(format.format, point.vertexIndex, words, expected);
                FAIL_CHECK("an attribute has the wrong value");
                break;
            }
        }
    }
}

void checkEveryFormat(const Gpu& gpu, Placement placement) {
    for (const char* type : {"vec4", "uvec4", "ivec4"}) {
        std::vector<AttributeFormat> formats = attributeFormats(type);
        std::erase_if(formats, [&](const AttributeFormat& format) {
            CAPTURE(format.format);
            const bool supported = gpu.supports(format.format, 0, VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT);
            CHECK(supported);
            return !supported;
        });
        for (size_t first = 0; first < formats.size(); first += kFormatsPerDraw) {
            const size_t size = std::min<size_t>(kFormatsPerDraw, formats.size() - first);
            checkFormats(gpu, std::span(formats).subspan(first, size), placement);
        }
    }
}

} // namespace

TEST_CASE("Every attribute format is converted as the specification says", "[scoria]") {
    checkEveryFormat(Gpu(), {0, 0});
}

TEST_CASE("Every attribute format is read from unaligned addresses, and as null past its range", "[scoria]") {
    checkEveryFormat(Gpu({.api = Api::Recent}), {3, 20});
}

TEST_CASE("A range may end just before, at or just after the end of a batch", "[scoria]") {
    const Gpu gpu({.api = Api::Recent});
    const std::vector<AttributeFormat> formats = attributeFormats("vec4");
    for (const uint32_t wholeVertices : {15, 16, 17, 47, 48}) {
        CAPTURE(wholeVertices);
        checkFormats(gpu, std::span(formats).last(3), {1, 20, wholeVertices});
    }
}

TEST_CASE("All 32 bindings feed all 32 attributes") {
    const Gpu gpu;
    REQUIRE(gpu.properties().limits.maxVertexInputBindings >= 32);
    REQUIRE(gpu.properties().limits.maxVertexInputAttributes >= 32);
    Probe probe(gpu, std::vector<std::string>(32, "float"));
    VertexInput input;
    for (uint32_t location = 0; location < 32; ++location) {
        input.bindings.push_back({location, 4 * location, VK_VERTEX_INPUT_RATE_VERTEX});
        input.attributes.push_back({location, 31 - location, VK_FORMAT_R32_SFLOAT, 4 * location});
    }
    const bool dynamic = GENERATE(false, true);
    const Pipeline pipeline = dynamic ? probe.pipeline({}, {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}) : probe.pipeline(input);
    const Buffer numbers(gpu, sequence<float>(4000));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        if (dynamic) {
            DynamicVertexInput(gpu, input).set(commands);
        }
        for (uint32_t binding = 0; binding < 32; ++binding) {
            bindVertexBuffer(commands, binding, numbers, VkDeviceSize{400} * binding);
        }
        probe.draw(commands, 3);
    });
    Floats expected;
    for (int vertex = 0; vertex < 3; ++vertex) {
        for (int location = 0; location < 32; ++location) {
            expected.push_back(static_cast<float>((100 + vertex) * (31 - location) + location));
        }
    }
    CHECK(fetched == expected);
}

TEST_CASE("Divisors count instances from the first instance") {
    const Gpu gpu;
    Probe probe(gpu, {"float", "float", "float"});
    VertexInput input = floatBindings({4, 4, 4});
    for (auto& binding : input.bindings) {
        binding.inputRate = VK_VERTEX_INPUT_RATE_INSTANCE;
    }
    input.divisors = {{0, 0}, {2, 3}};
    const Pipeline pipeline = probe.pipeline(input);
    const Buffer numbers(gpu, sequence<float>(64));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        for (uint32_t binding = 0; binding < 3; ++binding) {
            bindVertexBuffer(commands, binding, numbers);
        }
        probe.draw(commands, 2, 40, 9, 5);
    });
    Floats expected;
    for (int point = 0; point < 80; ++point) {
        const int instance = point / 2;
        const int third = instance / 3;
        expected.insert(expected.end(), {5, static_cast<float>(5 + instance), static_cast<float>(5 + third)});
    }
    CHECK(fetched == expected);
}

TEST_CASE("A shader may declare fewer or more components than the format has") {
    const Gpu gpu;
    Probe probe(gpu, {"vec2", "vec4", "vec3"});
    const Pipeline pipeline = probe.pipeline({{{0, 16, VK_VERTEX_INPUT_RATE_VERTEX}},
                                              {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                               {1, 0, VK_FORMAT_R32G32_SFLOAT, 4},
                                               {2, 0, VK_FORMAT_R32_SFLOAT, 12}}});
    const Buffer numbers(gpu, sequence<float>(8));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, numbers);
        probe.draw(commands, 1, 1, 1);
    });
    CHECK(fetched == Floats{4, 5, 5, 6, 0, 1, 7, 0, 0});
}

TEST_CASE("A read outside the range is null and touches no memory, with or without robustness", "[scoria]") {
    const Gpu gpu({.robust = GENERATE(false, true)});
    Probe probe(gpu, {"vec4"});
    const Pipeline pipeline =
        probe.pipeline({{{0, 16, VK_VERTEX_INPUT_RATE_VERTEX}}, {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0}}});
    const GuardedBuffer guarded(gpu);
    // Vertex 1 has only two of its three components, and 16 times the large indices wraps to 0 in 32 bits.
    const VkDeviceSize offset = guarded.placeLast(sequence<float>(6, 1));
    const Buffer indices(gpu, Words{0, 1, 2, 1U << 28, 1U << 31});
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, *guarded, offset);
        vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT32);
        probe.drawIndexed(commands, 5);
        bindVertexBuffer(commands, 0, *guarded, 0);
        probe.drawIndexed(commands, 1, 0, -1);
    });
    CHECK(fetched == Floats{1, 2, 3, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1});
}

} // namespace scoria::test
