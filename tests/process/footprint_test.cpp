// Memory and addresses follow the work that is done, and no amount of work takes more than a fixed share of either.
#include "support/workload.hpp"

#include "across.vert.h"
#include "grid.tesc.h"
#include "grid.tese.h"
#include "layered.frag.h"
#include "layered.vert.h"
#include "spray.geom.h"
#include "tally.frag.h"

#include <malloc.h>
#include <sys/resource.h>

#include <list>

namespace scoria::test {
namespace {

constexpr int64_t kMebibyte = 1 << 20;
constexpr uint32_t kLayers = 2048;

/// Runs `body` under `ulimit -v` of 4 GiB, and requires that it never has more than `mebibytes` resident.
Outcome requireWithin(int64_t mebibytes, const std::function<void()>& body) {
    return requireChild([&] {
        const rlimit limit = {4096 * kMebibyte, 4096 * kMebibyte};
        expect(isSanitized() || setrlimit(RLIMIT_AS, &limit) == 0, "addresses can be limited");
        const int64_t before = statusBytes("VmRSS");
        body();
        const int64_t peak = (statusBytes("VmHWM") - before) / kMebibyte;
        expect(isSanitized() || peak < mebibytes, "less memory than " + std::to_string(peak) + " MiB");
    });
}

/// Requires that `body` is stopped by the time limit, and not for want of memory.
void requireTimeout(const std::string& seconds, const std::function<void()>& body) {
    const Outcome outcome = requireWithin(500, [&] {
        setVariable("SCORIA_TIMEOUT", seconds);
        try {
            body();
        } catch (const std::runtime_error& error) {
            std::fprintf(stderr, "%s\n", error.what());
        }
    });
    CHECK_THAT(outcome.log,
               Catch::Contains("the device is lost: SCORIA_TIMEOUT=" + seconds + " stopped a render pass"));
}

/// Draws a triangle in each layer from `firstLayer` on, in the largest pass. Gives the fragments of each layer.
std::vector<uint32_t> drawLayers(uint32_t firstLayer, VkBool32 fills) {
    const Device device({.extensions = {VK_EXT_SHADER_VIEWPORT_INDEX_LAYER_EXTENSION_NAME}});
    const Buffer counts(device, kLayers * sizeof(uint32_t));
    Layout layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const Pipeline pipeline(
        device, layout,
        {.vertex = kLayeredVert, .fragment = kLayeredFrag, .colorFormat = VK_FORMAT_UNDEFINED, .constants = {fills}});
    const VkRenderingInfo pass{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {16384, 16384}}, .layerCount = kLayers};
    device.run([&](VkCommandBuffer commands) {
        vkCmdBeginRendering(commands, &pass);
        setViewportAndScissor(commands, pass.renderArea.extent);
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({counts}));
        vkCmdDraw(commands, 3, kLayers - firstLayer, 0, firstLayer);
        vkCmdEndRendering(commands);
    });
    return counts.read<uint32_t>();
}

/// A row of pixels, each of which counts its fragments and adds up their numbers.
struct Tallies {
    using Tally = std::array<float, 2>;
    static constexpr VkExtent2D kExtent{64, 1};

    explicit Tallies(const Device& on) : device(on) {}

    static GraphicsInfo state(VkPrimitiveTopology topology) {
        return {.vertex = kAcrossVert,
                .fragment = kTallyFrag,
                .topology = topology,
                .colorFormat = VK_FORMAT_R32G32_SFLOAT,
                .depthFormat = VK_FORMAT_D32_SFLOAT,
                .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)};
    }

    void render(const Pipeline& pipeline, const std::function<void(VkCommandBuffer)>& draw) {
        device.run([&](VkCommandBuffer commands) {
            beginRendering(commands, {.color = &color, .depth = &depth});
            pipeline.bind(commands);
            draw(commands);
            vkCmdEndRendering(commands);
        });
    }

    void check(const std::function<Tally(uint32_t x)>& expected) {
        const std::vector<Tally> found = color.read<Tally>();
        for (uint32_t x = 0; x < kExtent.width; ++x) {
            expect(found[x] == expected(x), "another tally at " + std::to_string(x) + " than " +
                                                std::to_string(found[x][0]) + ", " + std::to_string(found[x][1]));
        }
    }

    const Device& device;
    Layout layout{device};
    Image color{device, {kExtent, VK_FORMAT_R32G32_SFLOAT}};
    Image depth{device, {kExtent, VK_FORMAT_D32_SFLOAT, kDepthUsage}};
};

/// A patch has two vertices. It becomes (level + 1)² points, and each of those 16 on every pixel.
Pipeline sprayingPipeline(const Tallies& tallies) {
    const Device& device = tallies.device;
    std::vector<Owned<VkShaderModule>> modules;
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    const auto add = [&](VkShaderStageFlagBits stage, Spirv code) {
        modules.push_back(
            device.create(vkCreateShaderModule, vkDestroyShaderModule,
                          {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()}));
        stages.push_back(
            {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, stage, modules.back(), "main"});
    };
    add(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, kGridTesc);
    add(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, kGridTese);
    add(VK_SHADER_STAGE_GEOMETRY_BIT, kSprayGeom);
    const VkPipelineTessellationStateCreateInfo patches{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 2};
    GraphicsInfo info = Tallies::state(VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
    info.depthWrite = false;
    info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
        std::copy_n(create.pStages, create.stageCount, std::back_inserter(stages));
        create.pStages = stages.data();
        create.stageCount = count(stages);
        create.pTessellationState = &patches;
    };
    return {device, tallies.layout, info};
}

void checkSpray(Tallies& tallies, uint32_t level) {
    const auto each = static_cast<float>(16 * (level + 1) * (level + 1));
    tallies.check([&](uint32_t x) { return Tallies::Tally{each, each * static_cast<float>(x)}; });
}

} // namespace

TEST_CASE("The largest pass with no attachments takes memory only for the tiles that are touched") {
    const uint32_t firstLayer = GENERATE(2047U, 0U);
    requireWithin(100, [&] {
        std::vector<uint32_t> expected(firstLayer, 0);
        expected.resize(kLayers, 36);
        expect(drawLayers(firstLayer, VK_FALSE) == expected, "36 fragments for each triangle");
    });
}

TEST_CASE("Triangles over all the tiles of the largest pass are drawn as they are binned, until the time limit") {
    requireTimeout("2", [] { drawLayers(0, VK_TRUE); });
}

TEST_CASE("Twelve devices draw within 4 GiB of addresses, however many cores there are") {
    const std::string threads = GENERATE("1", "3", "16");
    requireWithin(400, [&] {
        // As many arenas as the C library allows itself on a machine with that many cores.
        mallopt(M_ARENA_MAX, 8 * std::stoi(threads));
        setVariable("SCORIA_THREADS", threads);
        std::list<Device> devices;
        while (devices.size() < 12) {
            runWorkload(devices.emplace_back());
        }
        expect(threads == "1" || threadsNamed("scoria worker") >= 2, "some workers start");
    });
}

TEST_CASE("Millions of stipple dashes are all drawn, in order", "[threads]") {
    constexpr uint32_t kLines = 3200;
    const std::string threads = GENERATE("1", "3");
    requireWithin(400, [&] {
        setVariable("SCORIA_THREADS", threads);
        const VkPhysicalDeviceLineRasterizationFeaturesEXT features{
            .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
            .rectangularLines = VK_TRUE,
            .stippledRectangularLines = VK_TRUE};
        const Device device({.extensions = {{VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME, features}}});
        const VkPipelineRasterizationLineStateCreateInfoEXT line{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
            .lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT,
            .stippledLineEnable = VK_TRUE,
            .lineStippleFactor = 1,
            .lineStipplePattern = 0x5555};
        GraphicsInfo info = Tallies::state(VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
        info.adjust = [&](VkGraphicsPipelineCreateInfo& create) {
            const_cast<VkPipelineRasterizationStateCreateInfo*>(create.pRasterizationState)->pNext = &line;
        };
        Tallies tallies(device);
        // A line that came after a later one would fail the depth test.
        tallies.render(Pipeline(device, tallies.layout, info), [](VkCommandBuffer commands) {
            const VkViewport viewport{-2048, 0, 4096, 1, 0, 1};
            vkCmdSetViewport(commands, 0, 1, &viewport);
            vkCmdDraw(commands, 2 * kLines, 1, 0, 0);
        });
        tallies.check([](uint32_t x) {
            Tallies::Tally tally{};
            for (uint32_t number = 0; number < kLines && x % 2 == 0; ++number) {
                tally = {tally[0] + 1, tally[1] + static_cast<float>(2048 + x + number % 7)};
            }
            return tally;
        });
    });
}

TEST_CASE("One patch may become millions of points") {
    requireWithin(400, [] {
        const Device device;
        Tallies tallies(device);
        tallies.render(sprayingPipeline(tallies), [&](VkCommandBuffer commands) {
            tallies.layout.push(commands, 64.0F);
            vkCmdDraw(commands, 2, 1, 0, 0);
        });
        checkSpray(tallies, 64);
    });
}

TEST_CASE("What a pass plans for its draws is freed as they run") {
    constexpr uint32_t kDraws = 1'000'000;
    requireWithin(100, [] {
        setVariable("SCORIA_TIER", "interpret");
        const Device device;
        Tallies tallies(device);
        // Only the last has a whole patch.
        const Buffer draws(device, kDraws * sizeof(VkDrawIndirectCommand));
        std::ranges::fill(draws.as<VkDrawIndirectCommand>(), VkDrawIndirectCommand{1, 1});
        draws.as<VkDrawIndirectCommand>().back().vertexCount = 2;
        tallies.render(sprayingPipeline(tallies), [&](VkCommandBuffer commands) {
            tallies.layout.push(commands, 1.0F);
            vkCmdDrawIndirect(commands, draws, 0, kDraws, sizeof(VkDrawIndirectCommand));
        });
        checkSpray(tallies, 1);
    });
}

TEST_CASE("A draw of two billion patches is cut up as it runs, and so ends at the time limit") {
    requireTimeout("0.2", [] {
        const Device device;
        Tallies tallies(device);
        tallies.render(sprayingPipeline(tallies), [&](VkCommandBuffer commands) {
            tallies.layout.push(commands, 1.0F);
            vkCmdDraw(commands, UINT32_MAX, 1, 0, 0);
        });
    });
}

} // namespace scoria::test
