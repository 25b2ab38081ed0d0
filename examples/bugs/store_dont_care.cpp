// Paints a picture, and reads it back.
#include "bugs/support/canvas.hpp"

namespace scoria::bugs {

Outcome storeDontCare(const Device& device, bool isFixed) {
    Canvas canvas(device);
    const Brush brush(device, "background");
    submit(device, "frame", [&](VkCommandBuffer commands) {
        // The bug: a GPU that renders in tiles never writes this pass to memory.
        canvas.begin(commands, VK_ATTACHMENT_LOAD_OP_CLEAR,
                     isFixed ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE);
        brush.draw(commands);
        vkCmdEndRendering(commands);
    });
    return {canvas.read(), halves(kGreen, kGreen)};
}

} // namespace scoria::bugs
