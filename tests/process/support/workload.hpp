// Small jobs that use each part of the driver, and that check their own results with expect().
#pragma once

#include "common/pipeline.hpp"
#include "support/child.hpp"

#include <mutex>

namespace scoria::test {

using namespace harness;

/// One thread's command pool and fence. Several of these may share a device.
class Submitter {
public:
    explicit Submitter(const Device& device);

    void start(const std::function<void(VkCommandBuffer)>& record);
    void wait();

private:
    const Device& device_;
    Owned<VkCommandPool> pool_;
    Owned<VkFence> fence_;
};

/// A buffer that the shader numbers.comp fills.
struct Numbers {
    static constexpr uint32_t kCount = 128 * 96;

    static Spirv shader();

    explicit Numbers(const Device& device);
    /// The shader is bound.
    void dispatch(VkCommandBuffer commands, uint32_t factor) const;
    void check(uint32_t factor) const;

    Buffer buffer;
    Layout layout;
    VkDescriptorSet set;
};

/// A dispatch, a clear, a clipped and textured draw over several tiles, and a copy. Each variant has its own code.
class Workload {
public:
    explicit Workload(const Device& device, uint32_t variant = 0);

    void start();
    void finish();

private:
    void record(VkCommandBuffer commands);

    uint32_t variant_;
    Numbers numbers_;
    Pipeline compute_;
    Image texture_;
    Image color_;
    Image depth_;
    Owned<VkSampler> sampler_;
    Buffer pixels_;
    Layout layout_;
    Pipeline graphics_;
    Submitter submitter_;
};

void runWorkload(const Device& device, uint32_t variant = 0);
/// Loads the driver, runs the workload on a new device, and unloads the driver.
void runRound();

/// Whether the harness threw this because memory ran out, in a command or on the queue.
bool isOutOfMemory(const std::runtime_error& error);

/// The shader endless.comp, which sets the first of the Numbers once it has begun.
Spirv endlessShader();

} // namespace scoria::test
