// The half of `scoria-run --check` that needs the Vulkan loader. It describes the driver, and draws a picture whose
// every byte is known, once in the interpreter and once with compiled code.
#include "base/settings/log.hpp"
#include "base/settings/settings.hpp"
#include "cli/help.hpp"
#include "common/picture.hpp"
#include "common/pipeline.hpp"
#include "jit/runtime/disk_cache.hpp"

#include "gradient.frag.h"
#include "gradient.vert.h"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace scoria::run {
namespace {

using namespace harness;

constexpr const char* kUsage = R"(Usage: scoria-check
Draws the test picture of `scoria-run --check`, which starts this program.
)";

constexpr uint32_t kSide = 256;

std::string describeCache(const std::string& folder) {
    if (folder.empty()) {
        return "off";
    }
    const jit::DiskCache cache(folder);
    const Hash key = Hash().with(std::to_array("a probe of the cache"));
    cache.add(key, std::array{std::byte{}});
    return cache.find(key) ? folder : "off, since " + folder + " cannot be written or is not this user's alone";
}

void describeDriver() {
    const Device device;
    const VkPhysicalDeviceProperties& properties = device.properties();
    muteSettingWarnings();
    const Settings settings = Settings::fromEnvironment();
    std::printf("Device:          %s %u.%u.%u, Vulkan %u.%u\n", properties.deviceName,
                VK_API_VERSION_MAJOR(properties.driverVersion), VK_API_VERSION_MINOR(properties.driverVersion),
                VK_API_VERSION_PATCH(properties.driverVersion), VK_API_VERSION_MAJOR(properties.apiVersion),
                VK_API_VERSION_MINOR(properties.apiVersion));
    std::printf("Instruction set: %s\n", std::string(nameOf(settings.target)).c_str());
    std::printf("Threads:         %u\n", settings.threads);
    std::printf("Cache:           %s\n", describeCache(settings.cacheFolder).c_str());
}

std::vector<Rgba8> drawGradient() {
    const Device device;
    const Buffer corners(device, std::vector<float>{-1, -1, 3, -1, -1, 3});
    Image target(device, {{kSide, kSide}});
    const Layout layout(device);
    const VertexInput input = {{{0, 2 * sizeof(float)}}, {{0, 0, VK_FORMAT_R32G32_SFLOAT}}};
    const Pipeline pipeline(device, layout, GraphicsInfo{kGradientVert, kGradientFrag, input});
    device.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &target});
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, corners);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    return target.read<Rgba8>();
}

void checkPicture(const char* tier) {
    setenv("SCORIA_TIER", tier, 1);
    // Cached code would hide a compiler that does not work.
    setenv("SCORIA_CACHE", "off", 1);
    const std::vector<Rgba8> pixels = drawGradient();
    for (uint32_t index = 0; index < kSide * kSide; ++index) {
        if (pixels[index] != Rgba8{static_cast<uint8_t>(index % kSide), static_cast<uint8_t>(index / kSide), 51, 255}) {
            throw std::runtime_error(std::string("the test picture is wrong with SCORIA_TIER=") + tier);
        }
    }
}

} // namespace
} // namespace scoria::run

int main(int argumentCount, char** arguments) {
    using namespace scoria;
    if (cli::answerHelpOrVersion("scoria-check", run::kUsage, argumentCount, arguments)) {
        return 0;
    }
    if (argumentCount != 1) {
        std::fputs(run::kUsage, stderr);
        return 2;
    }
    try {
        run::describeDriver();
        run::checkPicture("interpret");
        run::checkPicture("quick");
        run::checkPicture("jit");
        std::puts("Test picture:    right");
        return 0;
    } catch (const std::exception& error) {
        std::fflush(stdout);
        std::fprintf(stderr, "scoria-check: %s\n", error.what());
        return 1;
    }
}
