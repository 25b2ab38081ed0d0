// Clears a picture, and moves it to the layout for a copy.
#include "bugs/support/canvas.hpp"

namespace scoria::bugs {

Outcome undefinedLayout(const Device& device, bool isFixed) {
    Canvas canvas(device);
    submit(device, "frame", [&](VkCommandBuffer commands) {
        canvas.begin(commands, VK_ATTACHMENT_LOAD_OP_CLEAR);
        vkCmdEndRendering(commands);

        // The bug: UNDEFINED does not mean "whichever it is", but "throw the texels away".
        const VkImageMemoryBarrier move{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                        .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                        .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT,
                                        .oldLayout = isFixed ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_UNDEFINED,
                                        .newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                        .image = canvas,
                                        .subresourceRange = canvas.range()};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0,
                             0, nullptr, 0, nullptr, 1, &move);
    });
    return {canvas.read(VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL), halves(kBlue, kBlue)};
}

} // namespace scoria::bugs
