#include "icd/image/layout_transition.hpp"

#include "icd/commands/recording.hpp"
#include "icd/device.hpp"
#include "icd/image/image.hpp"
#include "src/commands/executor.hpp"
#include "src/engine.hpp"

namespace scoria {
namespace {

template <typename Transition>
bool needsDecoding(const Transition& transition) {
    return transition.oldLayout == VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT &&
           Image::from(transition.image)->format().isCompressed();
}

void decode(Engine& engine, const Image& image, const VkImageSubresourceRange& range) {
    image.forEachLevel(range, [&](const ImageRegion& region) { image.storage().decode(engine.workers, region); });
}

template <typename Barrier>
void recordEach(VkCommandBuffer commandBuffer, std::span<const Barrier> barriers) {
    for (const Barrier& barrier : barriers) {
        if (needsDecoding(barrier)) {
            commandsOf(commandBuffer)
                .record([image = Image::from(barrier.image), range = barrier.subresourceRange](Executor& executor) {
                    decode(executor.engine(), *image, range);
                });
        }
    }
}

} // namespace

void recordTransitions(VkCommandBuffer commandBuffer, std::span<const VkImageMemoryBarrier> barriers) {
    recordEach(commandBuffer, barriers);
}

void recordTransitions(VkCommandBuffer commandBuffer, const VkDependencyInfo& dependency) {
    recordEach(commandBuffer, std::span(dependency.pImageMemoryBarriers, dependency.imageMemoryBarrierCount));
}

VkResult api::vkTransitionImageLayout(VkDevice device, uint32_t count,
                                      const VkHostImageLayoutTransitionInfo* transitions) {
    for (const VkHostImageLayoutTransitionInfo& transition : std::span(transitions, count)) {
        if (needsDecoding(transition)) {
            decode(Device::from(device)->engine(), *Image::from(transition.image), transition.subresourceRange);
        }
    }
    return VK_SUCCESS;
}

} // namespace scoria
