// Submissions that a test does not wait for, and the fences and semaphores that order them.
#pragma once

#include "support/gpu.hpp"

namespace scoria::test {

/// Far longer than any wait that is meant to end.
constexpr uint64_t kPatienceNanoseconds = 60'000'000'000;

/// `next` extends the create info.
Owned<VkFence> createFence(const Device& device, const void* next = nullptr);
Owned<VkSemaphore> createSemaphore(const Device& device, VkSemaphoreType type, const void* next = nullptr);

/// A semaphore or none, with the value to use if it is a timeline.
struct Step {
    VkSemaphore semaphore = VK_NULL_HANDLE;
    uint64_t value = 0;
};

struct Batch {
    Step wait;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    Step signal;
    VkFence fence = VK_NULL_HANDLE;
    uint32_t queue = 0;
};

/// The commands end with a barrier.
Owned<VkCommandBuffer> recordCommands(const Device& device, const std::function<void(VkCommandBuffer)>& record);
void submit(const Device& device, const Batch& batch);
void signalFromHost(const Device& device, Step step);
VkResult waitFor(const Device& device, Step step, uint64_t timeoutNanoseconds = kPatienceNanoseconds);
VkResult waitFor(const Device& device, VkFence fence, uint64_t timeoutNanoseconds = kPatienceNanoseconds);

} // namespace scoria::test
