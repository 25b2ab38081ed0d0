// Broken shaders through the API: bad modules, wild indices, stale descriptors and hostile positions.
#include "support/canvas.hpp"
#include "support/observation.hpp"
#include "support/stages.hpp"

#include <spirv/unified1/spirv.hpp>

#include <random>

namespace scoria::test {
namespace {

using Catch::Contains;
using Words = std::vector<uint32_t>;

const Words kWild = {3, 64, 100000, 0x08000000, 0x3FFFFFFF, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF};

/// A set whose binding 0 is a storage buffer, and whose others are partially bound or not, with three descriptors each.
class ArraySet {
public:
    ArraySet(const Gpu& gpu, const std::vector<VkDescriptorType>& types, bool isPartiallyBound) : gpu_(gpu) {
        const VkDescriptorType choices[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE};
        std::vector<VkDescriptorSetLayoutBinding> bindings = {{0, choices[0], 1, VK_SHADER_STAGE_ALL}};
        std::vector<VkDescriptorPoolSize> sizes = {{choices[0], 1}};
        std::vector<VkMutableDescriptorTypeListEXT> lists(1);
        for (const VkDescriptorType type : types) {
            bindings.push_back({count(bindings), type, 3, VK_SHADER_STAGE_ALL});
            sizes.push_back({type, 3});
            lists.push_back({type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT ? 2U : 0U, choices});
        }
        const std::vector<VkFlags> each(bindings.size(),
                                        isPartiallyBound ? VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT : 0);
        const VkMutableDescriptorTypeCreateInfoEXT mutables{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
                                                            nullptr, count(lists), lists.data()};
        const VkDescriptorSetLayoutBindingFlagsCreateInfo flags{
            VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, &mutables, count(each), each.data()};
        setLayout_ = gpu.create(
            vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
            {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flags, 0, count(bindings), bindings.data()});
        layout_ = gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                             {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, setLayout_.pointer()});
        pool_ = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                           {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, count(sizes), sizes.data()});
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool_, 1,
                                               setLayout_.pointer()};
        check(vkAllocateDescriptorSets(gpu, &info, &set_), "allocate a descriptor set");
    }

    void write(uint32_t binding, uint32_t element, VkDescriptorType type, const Resource& resource,
               VkBufferView texels = VK_NULL_HANDLE) const {
        const VkWriteDescriptorSet info{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                        nullptr,
                                        set_,
                                        binding,
                                        element,
                                        1,
                                        type,
                                        &resource.image,
                                        &resource.buffer,
                                        &texels};
        vkUpdateDescriptorSets(gpu_, 1, &info, 0, nullptr);
    }

    /// Each of eight invocations runs `statements` on its own word, `i`. Gives the words afterwards.
    [[nodiscard]] Words run(const std::string& declarations, const std::string& statements, const Words& input) const {
        const Buffer words(gpu_, input);
        write(0, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, words);
        const Pipeline pipeline(gpu_, layout_,
                                computeShader(R"(
            #extension GL_EXT_nonuniform_qualifier : require
            layout(local_size_x = 8) in;
            layout(binding = 0) buffer Words { uint words[]; };)" +
                                              declarations +
                                              "void main() { nonuniformEXT uint i = words[gl_LocalInvocationIndex];" +
                                              statements + "words[gl_LocalInvocationIndex] = i; }"));
        gpu_.run([&](VkCommandBuffer commands) {
            pipeline.bind(commands);
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_, 0, 1, &set_, 0, nullptr);
            vkCmdDispatch(commands, 1, 1, 1);
        });
        return words.read<uint32_t>();
    }

private:
    const Gpu& gpu_;
    Owned<VkDescriptorSetLayout> setLayout_;
    Owned<VkPipelineLayout> layout_;
    Owned<VkDescriptorPool> pool_;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
};

Image imageOf(const Gpu& gpu, uint32_t texel, uint32_t size = 2) {
    Image image(gpu, {{size, size}, VK_FORMAT_R32_UINT, kTextureUsage | VK_IMAGE_USAGE_STORAGE_BIT});
    image.upload({gpu, Words(size_t{size} * size, texel)});
    return image;
}

/// Each coordinate is ordinary or extreme. The colour feeds the other built-in outputs.
Corners hostileCorners() {
    constexpr float kInfinity = std::numeric_limits<float>::infinity();
    constexpr float kExtremes[] = {NAN, kInfinity, -kInfinity, 3e38F, -3e38F, 1e9F, -7e4F, 1e-44F, 0, -1};
    std::mt19937 random(1);
    Corners corners(600);
    for (Corner& corner : corners) {
        for (Color* values : {&corner.clipPosition, &corner.color}) {
            for (float& value : *values) {
                value = random() % 4 == 0 ? kExtremes[random() % std::size(kExtremes)] : (random() % 200) / 99.0F;
            }
        }
    }
    return corners;
}

} // namespace

TEST_CASE("A bad module fails its pipeline, and the cause goes to standard error and to debug messengers", "[scoria]") {
    const Spirv good = computeShader("void other() {} void main() { other(); }");
    Words module(good.begin(), good.end());
    const auto first = [&](spv::Op opcode, uint32_t wordCount) {
        return std::find(module.begin() + 5, module.end(), wordCount << spv::WordCountShift | opcode);
    };
    const std::string cause = GENERATE("truncated", "magic number", "recursive", "capability 6", "is not a type");
    if (cause == "truncated") {
        module.pop_back();
    } else if (cause == "magic number") {
        module[0] = 0;
    } else if (cause == "recursive") {
        first(spv::OpFunctionCall, 4)[3] = first(spv::OpFunction, 5)[2];
    } else if (cause == "capability 6") {
        first(spv::OpCapability, 2)[1] = spv::CapabilityKernel;
    } else {
        first(spv::OpFunction, 5)[1] = 1;
    }
    const Gpu gpu({.validate = false});
    const DriverMessages messages(gpu);
    const Layout layout(gpu);
    const std::string printed = standardErrorOf(
        [&] { CHECK_THROWS_WITH(Pipeline(gpu, layout, module), Contains(std::to_string(VK_ERROR_UNKNOWN))); });
    REQUIRE(messages.list().size() == 1);
    CHECK_THAT(messages.list()[0], Contains(cause));
    CHECK(printed == "scoria: " + messages.list()[0] + "\n");
    CHECK_NOTHROW(Pipeline(gpu, layout, good));
}

TEST_CASE("No index leaves an array of descriptors, and no coordinate a texel buffer or storage image", "[scoria]") {
    const Gpu gpu({.robust = GENERATE(false, true), .validate = false});
    const std::vector types = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
                               VK_DESCRIPTOR_TYPE_STORAGE_IMAGE};
    const ArraySet set(gpu, types, false);
    const Buffer memory(gpu, Words(256, 7));
    const auto texels =
        gpu.create(vkCreateBufferView, vkDestroyBufferView,
                   {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, memory, VK_FORMAT_R32_UINT, 256, 12});
    Image image = imageOf(gpu, 7);
    for (uint32_t element = 0; element < 3; ++element) {
        set.write(1, element, types[0], {memory, 512, 12});
        set.write(2, element, types[1], memory, texels);
        set.write(3, element, types[2], image);
    }
    const std::string declarations = R"(
        layout(binding = 1) buffer Many { uint values[]; } buffers[];
        layout(binding = 2, r32ui) uniform uimageBuffer texels[];
        layout(binding = 3, r32ui) uniform uimage2D images[];)";
    const std::string wildPlaces = R"(
        buffers[i].values[0] = 1;
        buffers[0].values[i] = 1;
        imageStore(texels[0], int(i), uvec4(1));
        imageStore(images[0], ivec2(i, 0), uvec4(1));
        i = buffers[i].values[0] + atomicAdd(buffers[0].values[i], 1) + imageAtomicAdd(texels[1], int(i), 1) +
            imageLoad(texels[2], int(i)).x + imageAtomicAdd(images[1], ivec2(1, i), 1);)";
    // An offset wraps at 32 bits, so 2^31 words would come back to the start.
    Words wild = kWild;
    std::replace(wild.begin(), wild.end(), 0x80000000U, 0x80000003U);
    CHECK(set.run(declarations, wildPlaces, wild) == Words(8, 0));
    CHECK(set.run(declarations, "i = imageLoad(texels[i], 0).x + imageLoad(images[i], ivec2(0)).x;", kWild) ==
          Words(8, 14));
    CHECK(memory.read<uint32_t>() == Words(256, 7));
    CHECK(image.read<uint32_t>() == Words(4, 7));
}

TEST_CASE("Descriptors that no invocation uses may be unwritten, destroyed or of another type", "[scoria]") {
    const Gpu gpu({.validate = false,
                   .extensions = {{VK_EXT_MUTABLE_DESCRIPTOR_TYPE_EXTENSION_NAME,
                                   VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT{
                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT, nullptr,
                                       VK_TRUE}}}});
    constexpr VkDescriptorType kSampled = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    const ArraySet set(gpu, {kSampled, kSampled, VK_DESCRIPTOR_TYPE_MUTABLE_EXT}, true);
    const Owned<VkSampler> sampler = createSampler(gpu, {VK_FILTER_NEAREST, VK_SAMPLER_MIPMAP_MODE_NEAREST});
    const Image live = imageOf(gpu, 7);
    const Buffer buffer(gpu, Words{9});
    set.write(1, 1, kSampled, {live, sampler});
    set.write(1, 2, kSampled, {live, sampler});
    set.write(3, 0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, buffer);
    set.write(3, 1, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, live);
    // It is destroyed at once, and is large enough for its memory to go back to the system.
    set.write(1, 0, kSampled, {imageOf(gpu, 5, 1024), sampler});
    const std::string declarations = R"(
        layout(binding = 1) uniform usampler2D some[3];
        layout(binding = 2) uniform usampler2D unwritten[3];
        layout(binding = 3, r32ui) uniform uimage2D images[3];
        layout(binding = 3) buffer Many { uint value; } buffers[3];)";
    const Words indices = {0, 1, 2, 0, 0, 1, 0, 2};
    CHECK(set.run(declarations, R"(
        if (i > 2) {
            i = textureLod(some[0], vec2(0), 0).x + textureLod(unwritten[1], vec2(0), 0).x +
                imageLoad(images[0], ivec2(0)).x;
        } else if (i != 0) {
            i = textureLod(some[i], vec2(0.5), 0).x;
        })",
                  indices) == Words{0, 7, 7, 0, 0, 7, 0, 7});
    // Even when it is used, a descriptor of the other type is taken for null.
    CHECK(set.run(declarations, "i = buffers[i].value * 10 + imageLoad(images[i], ivec2(0)).x;", indices) ==
          Words{90, 7, 0, 90, 90, 7, 90, 0});
}

TEST_CASE("No index leaves the push constants, or an array of inputs or outputs", "[scoria]") {
    const Gpu gpu({.validate = false});
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    const std::string push = "layout(push_constant) uniform Push { uint wild; float values[3]; };";
    info.vertex = vertexShader(push + R"(
        layout(location = 0) in vec4 position;
        layout(location = 0) out float passed[2];
        layout(location = 2) out float after;
        void main() { gl_Position = position; after = 3; passed[0] = 1; passed[wild] = 2; })");
    info.fragment = fragmentShader(push + R"(
        layout(location = 0) in float passed[2];
        layout(location = 2) in float after;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(passed[0], passed[wild], after, values[wild]); })");
    for (const uint32_t wild : {64U, 100000U, 0x1FFFFFFFU, 0xFFFFFFF0U}) {
        canvas.draw(info, canvas.rectangle(canvas.whole(), kRed), [&](VkCommandBuffer commands) {
            canvas.layout.push(commands, std::array<uint32_t, 4>{wild, 0x3F800000, 0x3F800000, 0x3F800000});
        });
        canvas.expectBoxes({{canvas.whole(), {1, 2, 3, 0}}});
    }
}

TEST_CASE("NaN, infinite and huge outputs and viewports draw nothing outside the scissor", "[scoria]") {
    const auto [topology, polygonMode] = GENERATE(
        table<VkPrimitiveTopology, VkPolygonMode>({{VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_POLYGON_MODE_FILL},
                                                   {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_POLYGON_MODE_FILL},
                                                   {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, VK_POLYGON_MODE_FILL},
                                                   {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, VK_POLYGON_MODE_LINE},
                                                   {VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, VK_POLYGON_MODE_FILL}}));
    const bool writesMore = GENERATE(false, true);
    CAPTURE(topology, polygonMode, writesMore);
    const std::string extension = "#extension GL_ARB_shader_viewport_layer_array : require\n";
    const std::string more = !writesMore ? "" : R"(
        gl_PointSize = tint.x;
        gl_ClipDistance[0] = tint.y;
        gl_Layer = floatBitsToInt(tint.z);
        gl_ViewportIndex = floatBitsToInt(tint.w);)";
    const Gpu gpu({.validate = false});
    Canvas canvas(gpu, {.extent = {96, 80}, .depthFormat = VK_FORMAT_D16_UNORM});
    GraphicsInfo info = canvas.state("void main() { color = vec4(1, 0, 0, 1); }");
    info.vertex = vertexShader(extension + R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 color;
        layout(location = 0) out vec4 tint;
        void main() { gl_Position = position; tint = color;)" +
                               more + "}");
    info.topology = topology;
    info.depthCompare = VK_COMPARE_OP_NOT_EQUAL;
    info.dynamic = {VK_DYNAMIC_STATE_LINE_WIDTH};
    const VkPipelineRasterizationStateCreateInfo rasterization{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = writesMore,
        .polygonMode = polygonMode};
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) { create.pRasterizationState = &rasterization; };
    const Stages tessellation = {{VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 1) out;
        layout(location = 0) in vec4 given[];
        layout(location = 0) out vec4 passed[];
        void main() {
            passed[gl_InvocationID] = gl_in[floatBitsToInt(given[0].x)].gl_Position;
            gl_TessLevelOuter = float[](given[0].x, given[0].y, given[0].z, 1);
            gl_TessLevelInner = float[](given[0].w, given[0].x);
        })"},
                                 {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, extension + R"(
        layout(quads, fractional_odd_spacing) in;
        layout(location = 0) in vec4 passed[];
        layout(location = 0) out vec4 tint;
        void main() { tint = passed[gl_PrimitiveID]; gl_Position = tint - gl_TessCoord.xyzz;)" +
                                                                                   more + "}"}};
    const bool tessellates = topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    const Pipeline pipeline = pipelineWith(gpu, canvas.layout, info, tessellates ? tessellation : Stages());
    const Buffer corners(gpu, hostileCorners());
    const VkRect2D scissor = {{40, 30}, {35, 40}};
    canvas.render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, corners);
        vkCmdSetScissor(commands, 0, 1, &scissor);
        for (const float size : {96.0F, 1e9F, -3e38F, INFINITY, NAN}) {
            const VkViewport viewport = {0, 0, size, std::abs(size), 0, size / 96};
            vkCmdSetViewport(commands, 0, 1, &viewport);
            vkCmdSetLineWidth(commands, size / 32);
            vkCmdDraw(commands, tessellates ? 60 : 600, 1, 0, 0);
        }
    });
    canvas.expect(
        [](int x, int y) { return Box{40, 30, 75, 70}.contains(x, y) ? std::nullopt : std::optional(kBlank); });
    CHECK(std::ranges::count(canvas.color.read<Color>(), kRed) > 0);
}

} // namespace scoria::test
