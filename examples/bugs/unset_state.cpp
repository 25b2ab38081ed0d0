// Paints a picture with a pipeline whose cull mode is dynamic.
#include "bugs/support/canvas.hpp"

namespace scoria::bugs {

Outcome unsetState(const Device& device, bool isFixed) {
    Canvas canvas(device);
    const Brush brush(device, "background", {}, {VK_DYNAMIC_STATE_CULL_MODE});
    submit(device, "frame", [&](VkCommandBuffer commands) {
        canvas.begin(commands, VK_ATTACHMENT_LOAD_OP_CLEAR);
        // The bug: dynamic state has no default.
        if (isFixed) {
            vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
        }
        brush.draw(commands);
        brush.draw(commands);
        vkCmdEndRendering(commands);
    });
    return {canvas.read(), halves(kGreen, kGreen)};
}

} // namespace scoria::bugs
