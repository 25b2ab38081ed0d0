// Viewports that lie mostly outside the framebuffer, as when a large picture is rendered in parts.
#include "support/canvas.hpp"

namespace scoria::test {
namespace {

TEST_CASE("A line keeps its slope in a viewport that starts far from the framebuffer", "[scoria]") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    const VkViewport viewport{-16000, -16000, 16384, 16384, 0, 1};
    const auto at = [](float x, float y) {
        return Corner{{(x + 16000) / 8192 - 1, (y + 16000) / 8192 - 1, 0.5F, 1}, kGreen};
    };
    // The line is y = 8.25 + x / 4.
    canvas.draw(info, {at(-15000, -3741.75F), at(300, 83.25F)},
                [&](VkCommandBuffer commands) { vkCmdSetViewport(commands, 0, 1, &viewport); });
    // Each column has one centre 1/8 or 3/8 of a pixel from it, and no other within 5/8.
    canvas.expect([](int x, int y) { return y == 8 + (2 * x + 3) / 8 ? kGreen : kBlank; }, 1e-3F);
}

} // namespace
} // namespace scoria::test
