#include "support/workload.hpp"

#include "cover.vert.h"
#include "endless.comp.h"
#include "numbers.comp.h"
#include "numbers.frag.h"

namespace scoria::test {
namespace {

constexpr VkExtent2D kExtent{128, 96};
constexpr uint32_t kFactor = 1231;

} // namespace

Submitter::Submitter(const Device& device)
    : device_(device), pool_(device.create(vkCreateCommandPool, vkDestroyCommandPool,
                                           {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO})),
      fence_(device.create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO})) {}

void Submitter::start(const std::function<void(VkCommandBuffer)>& record) {
    const VkCommandBufferAllocateInfo allocate{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool_, .commandBufferCount = 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    check(vkAllocateCommandBuffers(device_, &allocate, &commands), "allocate a command buffer");
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
    record(commands);
    barrier(commands);
    check(vkEndCommandBuffer(commands), "end a command buffer");
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    // A queue takes one submission at a time. Most devices get a lock of their own.
    static std::mutex locks[61];
    const std::lock_guard lock(locks[reinterpret_cast<uintptr_t>(device_.queue()) % std::size(locks)]);
    check(vkQueueSubmit(device_.queue(), 1, &submit, fence_), "submit");
}

void Submitter::wait() {
    check(vkWaitForFences(device_, 1, fence_.pointer(), VK_TRUE, UINT64_MAX), "wait for a fence");
    check(vkResetFences(device_, 1, fence_.pointer()), "reset a fence");
}

Spirv Numbers::shader() {
    return kNumbersComp;
}

Numbers::Numbers(const Device& device)
    : buffer(device, kCount * sizeof(uint32_t)), layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}),
      set(layout.createSet({buffer})) {}

void Numbers::dispatch(VkCommandBuffer commands, uint32_t factor) const {
    layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
    layout.push(commands, factor);
    vkCmdDispatch(commands, kCount / 64, 1, 1);
}

void Numbers::check(uint32_t factor) const {
    const uint32_t* numbers = buffer.as<uint32_t>().data();
    uint32_t index = 0;
    while (index < kCount && numbers[index] == index * factor + 7) {
        ++index;
    }
    expect(index == kCount, "the dispatch writes every number");
}

Workload::Workload(const Device& device, uint32_t variant)
    : variant_(variant), numbers_(device), compute_(device, numbers_.layout, Numbers::shader()),
      texture_(device, {{256, 256}}), color_(device, {kExtent}),
      depth_(device, {kExtent, VK_FORMAT_D32_SFLOAT, kDepthUsage}), sampler_(createSampler(device)),
      pixels_(device, numbers_.buffer.size()),
      layout_(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}),
      graphics_(device, layout_,
                {.vertex = kCoverVert,
                 .fragment = kNumbersFrag,
                 .depthFormat = VK_FORMAT_D32_SFLOAT,
                 .constants = {variant}}),
      submitter_(device) {}

void Workload::record(VkCommandBuffer commands) {
    compute_.bind(commands);
    numbers_.dispatch(commands, kFactor);
    const VkClearColorValue fifth{{0, 0, 0, 0.2F}};
    const VkImageSubresourceRange range = texture_.range();
    texture_.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdClearColorImage(commands, texture_, VK_IMAGE_LAYOUT_GENERAL, &fifth, 1, &range);
    texture_.transition(commands, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    barrier(commands);

    beginRendering(commands, {.color = &color_, .depth = &depth_});
    graphics_.bind(commands);
    layout_.bind(commands, layout_.createSet({numbers_.buffer, {texture_, sampler_}}));
    vkCmdDraw(commands, 3, 1, 0, 0);
    vkCmdEndRendering(commands);

    const VkBufferImageCopy all{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                .imageExtent = {kExtent.width, kExtent.height, 1}};
    color_.transition(commands, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyImageToBuffer(commands, color_, VK_IMAGE_LAYOUT_GENERAL, pixels_, 1, &all);
}

void Workload::start() {
    submitter_.start([this](VkCommandBuffer commands) { record(commands); });
}

void Workload::finish() {
    submitter_.wait();
    const uint32_t* pixels = pixels_.as<uint32_t>().data();
    uint32_t index = 0;
    while (index < Numbers::kCount && pixels[index] == (51U << 24 | ((index * kFactor + 7 + variant_) & 0xFFFFFF))) {
        ++index;
    }
    expect(index == Numbers::kCount, "every pixel is right");
}

void runWorkload(const Device& device, uint32_t variant) {
    Workload workload(device, variant);
    workload.start();
    workload.finish();
}

void runRound() {
    runWorkload(Device());
}

bool isOutOfMemory(const std::runtime_error& error) {
    const std::string_view text = error.what();
    const bool isFromQueue = text.starts_with("cannot submit") || text.starts_with("cannot wait");
    const int result = std::atoi(&text[text.rfind(' ') + 1]);
    return result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_ERROR_OUT_OF_DEVICE_MEMORY ||
           (isFromQueue && result == VK_ERROR_DEVICE_LOST);
}

Spirv endlessShader() {
    return kEndlessComp;
}

} // namespace scoria::test
