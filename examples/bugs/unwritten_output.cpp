// Paints the left half of a picture green, and the rest transparent. The bug is in the shader.
#include "bugs/support/canvas.hpp"

#include "unwritten_output.frag.h"

namespace scoria::bugs {

Outcome unwrittenOutput(const Device& device, bool isFixed) {
    Canvas canvas(device);
    const Brush brush(device, "mask", kUnwrittenOutputFrag);
    submit(device, "frame", [&](VkCommandBuffer commands) {
        canvas.begin(commands, VK_ATTACHMENT_LOAD_OP_CLEAR);
        brush.draw(commands, isFixed);
        vkCmdEndRendering(commands);
    });
    return {canvas.read(), halves(kGreen, kTransparent)};
}

} // namespace scoria::bugs
