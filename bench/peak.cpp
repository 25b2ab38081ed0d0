// Measures the most memory that the process holds during one draw of 12 million triangles, all of which cover pixels.
#include "cli/help.hpp"
#include "measure.hpp"

#include "color.frag.h"
#include "sheets.vert.h"

#include <algorithm>
#include <cstdio>

namespace scoria::bench {
namespace {

constexpr const char* kUsage = R"(usage: scoria-peak
Measures the memory of a huge draw on the driver that the Vulkan loader finds.
)";

constexpr uint32_t kSheets = 12;
constexpr uint32_t kSheetTriangles = 1'000'000;
constexpr uint64_t kGoalMebibytes = 400;

bool measurePeak() {
    const VkExtent2D extent = Options().extent;
    const Device device;
    Image color(device, {extent});
    Image depth(device, {extent, kDepthFormat, kDepthUsage});
    const Layout layout(device);
    const Pipeline pipeline(device, layout,
                            {.vertex = kSheetsVert,
                             .fragment = kColorFrag,
                             .depthFormat = kDepthFormat,
                             .blend = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE)});
    device.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &color, .depth = &depth});
        pipeline.bind(commands);
        vkCmdDraw(commands, 3 * kSheets * kSheetTriangles, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    const uint64_t mebibytes = peakResidentBytes() >> 20;
    // Each sheet adds one to each pixel.
    const bool isWhole = std::ranges::all_of(color.read<Rgba8>(), [](Rgba8 pixel) { return pixel[0] == kSheets; });
    std::printf("%s: %u triangles peaked at %ju MiB (the goal is under %ju), and %s\n", device.properties().deviceName,
                kSheets * kSheetTriangles, uintmax_t{mebibytes}, uintmax_t{kGoalMebibytes},
                isWhole ? "all were drawn" : "SOME WERE LOST");
    return isWhole && mebibytes < kGoalMebibytes;
}

} // namespace
} // namespace scoria::bench

int main(int argumentCount, char** arguments) {
    using namespace scoria;
    if (cli::answerHelpOrVersion("scoria-peak", bench::kUsage, argumentCount, arguments)) {
        return 0;
    }
    if (argumentCount != 1) {
        std::fputs(bench::kUsage, stderr);
        return 2;
    }
    try {
        return bench::measurePeak() ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "scoria-peak: %s\n", error.what());
        return 1;
    }
}
