// Clears a picture in one render pass, and paints its left half in another.
#include "bugs/support/canvas.hpp"

namespace scoria::bugs {

Outcome loadDontCare(const Device& device, bool isFixed) {
    Canvas canvas(device);
    const Brush brush(device, "panel");
    submit(device, "frame", [&](VkCommandBuffer commands) {
        canvas.begin(commands, VK_ATTACHMENT_LOAD_OP_CLEAR);
        vkCmdEndRendering(commands);

        // The bug: this pass does not paint every pixel, so it needs what the first one left.
        canvas.begin(commands, isFixed ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_DONT_CARE);
        const VkRect2D left{{0, 0}, {kSide / 2, kSide}};
        vkCmdSetScissor(commands, 0, 1, &left);
        brush.draw(commands);
        vkCmdEndRendering(commands);
    });
    return {canvas.read(), halves(kGreen, kBlue)};
}

} // namespace scoria::bugs
