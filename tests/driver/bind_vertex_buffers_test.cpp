// The three commands that bind vertex buffers, and vkCmdSetVertexInputEXT.
#include "support/binding.hpp"
#include "support/probe.hpp"

namespace scoria::test {
namespace {

constexpr VkDynamicState kStride = VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE;
constexpr VkDynamicState kInput = VK_DYNAMIC_STATE_VERTEX_INPUT_EXT;

/// The float at byte offset 4n of `numbers` is n.
template <Api kApi>
struct Numbers {
    Gpu gpu{{.api = kApi}};
    Buffer numbers{gpu, sequence<float>(256)};
};

using Established = Numbers<Api::Established>;
using Recent = Numbers<Api::Recent>;

/// The binding's attribute in each of the formats R32, R32G32, R32G32B32 and R32G32B32A32.
const VertexInput kEveryWidth{.bindings = {{0, 16, VK_VERTEX_INPUT_RATE_VERTEX}},
                              .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0},
                                             {1, 0, VK_FORMAT_R32G32_SFLOAT, 0},
                                             {2, 0, VK_FORMAT_R32G32B32_SFLOAT, 0},
                                             {3, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}}};
const Floats kNullInEveryWidth{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0};

} // namespace

TEST_CASE_METHOD(Established, "Binding vertex buffers changes only the bindings named") {
    Probe probe(gpu, {"float", "float", "float", "float"});
    const Pipeline pipeline = probe.pipeline(floatBindings({4, 4, 4, 4}));
    const std::vector<VkBuffer> buffers(4, numbers);
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindVertexBuffers(commands, 0, 4, buffers.data(), std::vector<VkDeviceSize>{4, 8, 12, 16}.data());
        probe.draw(commands, 1);
        vkCmdBindVertexBuffers(commands, 1, 2, buffers.data(), std::vector<VkDeviceSize>{80, 120}.data());
        probe.draw(commands, 1);
        vkCmdBindVertexBuffers2(commands, 2, 2, buffers.data(), std::vector<VkDeviceSize>{200, 240}.data(), nullptr,
                                nullptr);
        probe.draw(commands, 1);
    });
    CHECK(fetched == Floats{1, 2, 3, 4, 1, 20, 30, 4, 1, 20, 50, 60});
}

TEST_CASE_METHOD(Established, "vkCmdBindVertexBuffers2 sets strides, and keeps them when it is given none") {
    Probe probe(gpu, {"float", "float"});
    const Pipeline pipeline = probe.pipeline(floatBindings({400, 400}), {kStride});
    const std::vector<VkBuffer> buffers(2, numbers);
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBindVertexBuffers2(commands, 0, 2, buffers.data(), std::vector<VkDeviceSize>{0, 0}.data(), nullptr,
                                std::vector<VkDeviceSize>{8, 20}.data());
        probe.draw(commands, 1, 1, 1);
        bindVertexBuffer2(commands, 1, numbers, 28, {}, 0);
        probe.draw(commands, 1, 1, 1);
        bindVertexBuffer2(commands, 0, numbers, 40, {});
        probe.draw(commands, 1, 1, 1);
        bindVertexBuffer(commands, 0, numbers, 80);
        probe.draw(commands, 1, 1, 1);
    });
    CHECK(fetched == Floats{2, 5, 2, 7, 12, 7, 22, 7});
}

TEST_CASE_METHOD(Recent, "A bound size ends the range, and a bind with none reaches the end of the buffer") {
    Probe probe(gpu, {"float"});
    const Pipeline pipeline = probe.pipeline(floatBindings({4}));
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer2(commands, 0, numbers, 40, 8);
        probe.draw(commands, 3);
        bindVertexBuffer(commands, 0, numbers, 40);
        probe.draw(commands, 3);
        bindVertexBuffer2(commands, 0, numbers, 1016, VK_WHOLE_SIZE);
        probe.draw(commands, 3);
        bindVertexRange(gpu, commands, 0, {numbers.address() + 80, 4});
        probe.draw(commands, 3);
    });
    CHECK(fetched == Floats{10, 11, 0, 10, 11, 12, 254, 255, 0, 20, 0, 0});
}

TEST_CASE_METHOD(Established, "A null vertex buffer reads as zero, with missing components filled") {
    Probe probe(gpu, {"vec4", "vec4", "vec4", "vec4"});
    const Pipeline pipeline = probe.pipeline(kEveryWidth);
    const bool newerCommand = GENERATE(false, true);
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, numbers);
        if (newerCommand) {
            bindVertexBuffer2(commands, 0, VK_NULL_HANDLE, 0, {});
        } else {
            bindVertexBuffer(commands, 0, VK_NULL_HANDLE);
        }
        probe.draw(commands, 1, 1, 3);
    });
    CHECK(fetched == kNullInEveryWidth);
}

TEST_CASE_METHOD(Recent, "The null address range reads as a null buffer does") {
    Probe probe(gpu, {"vec4", "vec4", "vec4", "vec4"});
    const Pipeline pipeline = probe.pipeline(kEveryWidth);
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, numbers);
        bindVertexRange(gpu, commands, 0, {0, 0});
        probe.draw(commands, 1, 1, 3);
    });
    CHECK(fetched == kNullInEveryWidth);
}

TEST_CASE_METHOD(Recent, "vkCmdBindVertexBuffers3KHR sets a stride only where setStride is true") {
    Probe probe(gpu, {"float", "float", "float"});
    const Pipeline pipeline = probe.pipeline(floatBindings({400, 400, 400}), {kStride});
    const auto range = [&](VkDeviceSize offset, VkBool32 setStride, VkDeviceSize stride) {
        return VkBindVertexBuffer3InfoKHR{VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR,
                                          nullptr,
                                          setStride,
                                          {numbers.address() + offset, 100, stride},
                                          kAddressFlags};
    };
    const auto bind = gpu.function<PFN_vkCmdBindVertexBuffers3KHR>("vkCmdBindVertexBuffers3KHR");
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bind(commands, 0, 3, std::array{range(0, VK_TRUE, 4), range(0, VK_TRUE, 8), range(0, VK_TRUE, 12)}.data());
        probe.draw(commands, 1, 1, 1);
        bind(commands, 1, 2, std::array{range(40, VK_FALSE, 0), range(80, VK_TRUE, 0)}.data());
        probe.draw(commands, 1, 1, 1);
    });
    CHECK(fetched == Floats{1, 2, 3, 1, 12, 20});
}

TEST_CASE_METHOD(Established, "vkCmdSetVertexInputEXT changes offsets, strides, rates and divisors between draws") {
    Probe probe(gpu, {"float"});
    const Pipeline pipeline = probe.pipeline({}, {kInput});
    const auto fetchWith = [&](VkCommandBuffer commands, uint32_t offset, uint32_t stride, VkVertexInputRate rate,
                               uint32_t divisor) {
        DynamicVertexInput(gpu, {{{0, stride, rate}}, {{0, 0, VK_FORMAT_R32_SFLOAT, offset}}, {{0, divisor}}})
            .set(commands);
        probe.draw(commands, 1, 3, 7);
    };
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, numbers);
        fetchWith(commands, 0, 4, VK_VERTEX_INPUT_RATE_VERTEX, 1);
        fetchWith(commands, 8, 4, VK_VERTEX_INPUT_RATE_VERTEX, 1);
        fetchWith(commands, 8, 12, VK_VERTEX_INPUT_RATE_VERTEX, 1);
        fetchWith(commands, 8, 12, VK_VERTEX_INPUT_RATE_INSTANCE, 1);
        fetchWith(commands, 8, 12, VK_VERTEX_INPUT_RATE_INSTANCE, 2);
    });
    CHECK(fetched == Floats{7, 7, 7, 9, 9, 9, 23, 23, 23, 2, 5, 8, 2, 2, 5});
}

TEST_CASE_METHOD(Established, "vkCmdSetVertexInputEXT changes formats and bindings between draws") {
    Probe probe(gpu, {"vec2"});
    const Pipeline pipeline = probe.pipeline({}, {kInput});
    const Buffer bytes(gpu, std::vector<uint8_t>{0xff, 0x00, 0x00, 0xc0});
    const auto fetchAs = [&](VkCommandBuffer commands, uint32_t binding, VkFormat format) {
        DynamicVertexInput(gpu, {{{binding, 4, VK_VERTEX_INPUT_RATE_VERTEX}}, {{0, binding, format, 0}}}).set(commands);
        probe.draw(commands, 1);
    };
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, bytes);
        bindVertexBuffer(commands, 1, numbers, 12);
        fetchAs(commands, 0, VK_FORMAT_R8G8_UNORM);
        fetchAs(commands, 0, VK_FORMAT_R16G16_SSCALED);
        fetchAs(commands, 1, VK_FORMAT_R32G32_SFLOAT);
        fetchAs(commands, 0, VK_FORMAT_R8_SSCALED);
    });
    CHECK(fetched == Floats{1, 0, 255, -16384, 3, 4, -1, 0});
}

TEST_CASE_METHOD(Established, "A stride may be smaller than the attribute") {
    Probe probe(gpu, {"vec3"});
    const VertexInput overlapping{{{0, 4, VK_VERTEX_INPUT_RATE_VERTEX}}, {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 8}}};
    const Pipeline fixed = probe.pipeline(overlapping);
    const Pipeline dynamic = probe.pipeline({}, {kInput});
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        bindVertexBuffer(commands, 0, numbers);
        fixed.bind(commands);
        probe.draw(commands, 2);
        dynamic.bind(commands);
        DynamicVertexInput(gpu, overlapping).set(commands);
        probe.draw(commands, 2, 1, 2);
    });
    CHECK(fetched == Floats{2, 3, 4, 3, 4, 5, 4, 5, 6, 5, 6, 7});
}

TEST_CASE_METHOD(Recent, "The stride is that of the last command to set one") {
    Probe probe(gpu, {"float"});
    const Pipeline pipeline = probe.pipeline({}, {kInput, kStride});
    const Floats fetched = probe.floats([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer2(commands, 0, numbers, 0, {}, 8);
        DynamicVertexInput(gpu, floatBindings({12})).set(commands);
        probe.draw(commands, 1, 1, 1);
        bindVertexBuffer2(commands, 0, numbers, 0, {}, 16);
        probe.draw(commands, 1, 1, 1);
        bindVertexRange(gpu, commands, 0, {numbers.address(), 400}, 20);
        probe.draw(commands, 1, 1, 1);
        DynamicVertexInput(gpu, floatBindings({12})).set(commands);
        probe.draw(commands, 1, 1, 1);
        bindVertexRange(gpu, commands, 0, {numbers.address(), 400});
        bindVertexBuffer2(commands, 0, numbers, 0, {});
        probe.draw(commands, 1, 1, 1);
    });
    CHECK(fetched == Floats{3, 4, 5, 3, 3});
}

} // namespace scoria::test
