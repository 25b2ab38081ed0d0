// Traces paths of light through a garden of matte, metal and glass things, with a ray tracing pipeline.
#include "example_main.hpp"
#include "path_tracer/traced_world.hpp"

namespace {

using namespace scoria::harness;

constexpr const char* kUsage = R"(usage: scoria-path-tracer OUTPUT.png | --help | --version
Traces the example scene on the driver that the Vulkan loader finds.
)";

constexpr VkExtent2D kExtent{800, 450};
constexpr uint32_t kSamples = 128;
constexpr uint32_t kBounces = 8;

Picture render() {
    const Device device({.extensions = rayExtensions()});
    const World world = garden(200);
    const TracedWorld traced(device, world, world.view(kExtent, kSamples, kBounces));
    const RayPipeline pipeline(device, traced.layout(), pathShaders());
    device.run([&](VkCommandBuffer commands) {
        traced.bind(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
        pipeline.trace(commands, kExtent);
    });
    return traced.picture();
}

} // namespace

int main(int argumentCount, char** arguments) {
    return renderToFile("scoria-path-tracer", kUsage, argumentCount, arguments, render);
}
