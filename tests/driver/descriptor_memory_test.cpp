// Descriptors that lie in the application's memory: descriptor buffers and heaps.
#include "common/descriptors.hpp"
#include "common/texture.hpp"
#include "support/canvas.hpp"
#include "support/observation.hpp"

#include <set>

namespace scoria::test {
namespace {

using Catch::Contains;

constexpr VkPipelineBindPoint kCompute = VK_PIPELINE_BIND_POINT_COMPUTE;

/// Textures of one texel, whose red bytes are 10, 20, 30 and so on. Every other one has red and blue swapped in memory.
std::vector<Image> plainTextures(const Gpu& gpu, uint32_t textureCount) {
    std::vector<Image> textures;
    for (uint32_t number = 0; number < textureCount; ++number) {
        const bool isSwapped = number % 2 == 1;
        textures.emplace_back(
            gpu, ImageInfo{{1, 1}, isSwapped ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM, kTextureUsage});
        textures.back().upload(Buffer(gpu, std::vector{10 * (number + 1) << (isSwapped ? 16 : 0)}));
    }
    return textures;
}

/// Each of four invocations replaces its word by the red byte of a texture, plus a push constant.
struct Lookup {
    Lookup(DescriptorRoute route, const std::string& textureIndex, bool validate = true)
        : gpu({.api = Api::Recent, .validate = validate, .extensions = extensionsFor(route)}),
          descriptors(gpu, route, {&words}, textures), pipeline(descriptors.compute(computeShader(R"(
              #extension GL_EXT_nonuniform_qualifier : require
              layout(local_size_x = 4) in;
              layout(binding = 0) buffer Words { uint words[]; };
              layout(binding = 1) uniform sampler2D textures[];
              layout(push_constant) uniform Constants { uint addend; };
              void main() {
                  uint word = words[gl_LocalInvocationIndex];
                  float red = textureLod(textures[)" + textureIndex + R"(], vec2(0.5), 0).r;
                  words[gl_LocalInvocationIndex] = uint(round(255 * red)) + addend;
              })"))) {}

    /// `prepare` is recorded after the descriptors are bound.
    std::vector<uint32_t> run(const std::vector<uint32_t>& given,
                              const std::function<void(VkCommandBuffer)>& prepare = {}) const {
        std::ranges::copy(given, words.as<uint32_t>().begin());
        gpu.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            descriptors.bind(commands, kCompute);
            descriptors.push(commands, 1000U);
            if (prepare) {
                prepare(commands);
                barrier(commands);
            }
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return words.read<uint32_t>();
    }

    VkDeviceSize textureBytes() const {
        return (descriptors.memory().size() - descriptors.offsetOf(1)) / textures.size();
    }

    Gpu gpu;
    Buffer words{gpu, 4 * sizeof(uint32_t)};
    std::vector<Image> textures = plainTextures(gpu, 3);
    Descriptors descriptors;
    Pipeline pipeline;
};

std::vector<Color> drawFiltered(DescriptorRoute route) {
    const Gpu gpu({.api = Api::Recent, .extensions = extensionsFor(route)});
    const Image texture =
        paintTexture(gpu, 32, VK_FORMAT_R8G8B8A8_SRGB, [](vec2 uv) { return vec4(uv, noise(uv, 5, 2), 1); });
    const Descriptors descriptors(gpu, route, {}, {&texture, 1});
    Canvas canvas(gpu);
    const Pipeline pipeline = descriptors.graphics(canvas.state(R"(
        layout(binding = 0) uniform sampler2D picture;
        void main() { color = texture(picture, gl_FragCoord.xy * gl_FragCoord.yx / 300); })"));
    const Buffer vertices(gpu, canvas.rectangle(canvas.whole(), kWhite));
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        descriptors.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 6, 1, 0, 0);
    });
    return canvas.color.read<Color>();
}

} // namespace

TEST_CASE("Each invocation finds its own texture in a descriptor buffer or a heap", "[descriptors]") {
    const Lookup lookup(GENERATE(DescriptorRoute::Buffer, DescriptorRoute::Heap), "nonuniformEXT(word)");
    CHECK(lookup.run({2, 0, 1, 2}) == std::vector{1030U, 1010U, 1020U, 1030U});
}

TEST_CASE("Descriptors that lie one alignment apart in a heap do not overlap", "[descriptors][scoria]") {
    const Gpu gpu({.api = Api::Recent, .extensions = extensionsFor(DescriptorRoute::Heap)});
    const auto heap = gpu.query<VkPhysicalDeviceDescriptorHeapPropertiesEXT>(
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT);
    CHECK(heap.samplerDescriptorAlignment >= heap.samplerDescriptorSize);
    CHECK(heap.imageDescriptorAlignment >= heap.imageDescriptorSize);
    CHECK(heap.bufferDescriptorAlignment >= heap.bufferDescriptorSize);
}

TEST_CASE("A descriptor that the device copies takes effect, with its format", "[descriptors][scoria]") {
    const Lookup lookup(GENERATE(DescriptorRoute::Buffer, DescriptorRoute::Heap), "0");
    CHECK(lookup.run({}) == std::vector(4, 1010U));
    const VkDeviceSize first = lookup.descriptors.offsetOf(1);
    const VkBufferCopy secondToFirst{first + lookup.textureBytes(), first, lookup.textureBytes()};
    const VkBuffer memory = lookup.descriptors.memory();
    CHECK(lookup.run({}, [&](VkCommandBuffer commands) {
        vkCmdCopyBuffer(commands, memory, memory, 1, &secondToFirst);
    }) == std::vector(4, 1020U));
}

TEST_CASE("An unconditional sample gives the same bytes through a set, a descriptor buffer and a heap",
          "[descriptors]") {
    const std::vector<Color> throughSet = drawFiltered(DescriptorRoute::Set);
    CHECK(std::set(throughSet.begin(), throughSet.end()).size() > throughSet.size() / 4);
    CHECK((drawFiltered(DescriptorRoute::Buffer) == throughSet));
    CHECK((drawFiltered(DescriptorRoute::Heap) == throughSet));
}

TEST_CASE("An unconditional sample through a descriptor buffer or a heap is inlined", "[descriptors][scoria]") {
    const DescriptorRoute route = GENERATE(DescriptorRoute::Buffer, DescriptorRoute::Heap);
    const Setting tier("SCORIA_TIER", "interpret");
    const Setting debug("SCORIA_DEBUG", "ir");
    const std::string routines = standardErrorOf([&] { drawFiltered(route); });
    CHECK(routines.find("IR of fragment shader") != std::string::npos);
    CHECK(routines.find("IR of image operation") == std::string::npos);
}

TEST_CASE("The bounds mode names a descriptor that lies outside its memory", "[descriptors][scoria]") {
    const DescriptorRoute route = GENERATE(DescriptorRoute::Buffer, DescriptorRoute::Heap);
    const Setting bounds("SCORIA_DEBUG", "bounds");
    const Lookup lookup(route, "nonuniformEXT(word)", false);
    const DriverMessages messages(lookup.gpu);
    CHECK(lookup.run({0, 1, 2, 0}) == std::vector{1010U, 1020U, 1030U, 1010U});
    CHECK(messages.list().empty());
    CHECK(lookup.run({0, 1, 2, 100}) == std::vector{1010U, 1020U, 1030U, 1000U});
    REQUIRE(!messages.list().empty());
    const VkDeviceSize offset = lookup.descriptors.offsetOf(1) + 100 * lookup.textureBytes();
    CHECK_THAT(messages.list()[0],
               Contains(route == DescriptorRoute::Heap ? "in the resource heap" : "at binding 1 of set 0") &&
                   Contains("needs the descriptor in bytes " + std::to_string(offset)));
}

TEST_CASE("The bounds mode names descriptors that the device has overwritten", "[descriptors][scoria]") {
    const Setting bounds("SCORIA_DEBUG", "bounds");
    const Lookup lookup(GENERATE(DescriptorRoute::Buffer, DescriptorRoute::Heap), "nonuniformEXT(word)", false);
    const DriverMessages messages(lookup.gpu);
    const auto spoil = [&](VkDeviceSize offset, VkDeviceSize sizeBytes) {
        return [&lookup, offset, sizeBytes](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, lookup.descriptors.memory(), offset, sizeBytes, 0x1230);
        };
    };
    setDebugName(lookup.gpu, VK_OBJECT_TYPE_BUFFER, VkBuffer{lookup.descriptors.memory()}, "table");
    CHECK(lookup.run({0, 1, 2, 0}, spoil(lookup.descriptors.offsetOf(1), lookup.textureBytes())) ==
          std::vector{1000U, 1020U, 1030U, 1000U});
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Contains("descriptor that the driver did not write") && Contains("\"table\""));

    // A buffer's descriptor begins with its address.
    CHECK(lookup.run({1, 1, 1, 1}, spoil(lookup.descriptors.offsetOf(0), sizeof(VkDeviceAddress))) ==
          std::vector(4, 1U));
    REQUIRE(messages.list().size() > 1);
    CHECK_THAT(messages.list()[1], Contains("device address 0x12300000123") && Contains("which no buffer holds"));
}

} // namespace scoria::test
