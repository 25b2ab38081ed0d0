// A Vulkan program for scoria-run to run. Each argument is a step: "overrun" reads past the end of a buffer, "endless"
// runs a shader that never ends, and WIDTHxHEIGHT:SEED presents that pattern on a headless surface.
#include "common/pipeline.hpp"
#include "rig.hpp"

#include "endless.comp.h"
#include "overrun.comp.h"

#include <cstdio>

namespace {

using namespace scoria;

void dispatch(harness::Spirv shader) {
    const harness::Device device;
    const harness::Buffer values(device, 16);
    harness::Layout layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const harness::Pipeline pipeline(device, layout, shader);
    device.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, layout.createSet({values}), VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
}

void present(VkExtent2D extent, uint8_t seed) {
    const test::Rig rig;
    const auto surface =
        rig.createSurface(vkCreateHeadlessSurfaceEXT, {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
    test::Chain(rig, test::swapchainInfo(surface, extent)).show(test::pattern(extent, seed));
}

} // namespace

int main(int argumentCount, char** arguments) try {
    for (const std::string_view step : std::span(arguments + 1, arguments + argumentCount)) {
        VkExtent2D extent = {};
        uint8_t seed = 0;
        if (step == "overrun") {
            dispatch(kOverrunComp);
        } else if (step == "endless") {
            dispatch(kEndlessComp);
        } else if (std::sscanf(step.data(), "%ux%u:%hhu", &extent.width, &extent.height, &seed) == 3) {
            present(extent, seed);
        } else {
            return 2;
        }
    }
} catch (const std::exception& error) {
    std::puts(error.what());
    return 3;
}
