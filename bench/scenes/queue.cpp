// Many small pieces of work, none of which can fill the cores by itself.
#include "measure.hpp"

#include "lit.frag.h"
#include "object.vert.h"
#include "orbit.comp.h"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <list>
#include <stdexcept>

namespace scoria::bench {
namespace {

/// A ball on each of many small targets, as for thumbnails or probes.
class SmallPasses final : public Scene {
public:
    explicit SmallPasses(const Setup& setup) : device_(setup.device) {
        for (uint32_t i = 0; i < setup.scaled(200); ++i) {
            targets_.emplace_back(device_, ImageInfo{kExtent});
        }
    }

    void record(VkCommandBuffer commands, float seconds) override {
        const vec3 eye = onCircle(2, seconds, 1);
        frame_.as<Frame>()[0] = {perspectiveCamera(eye, vec3(0), kExtent), mat4(1), vec4(eye, seconds),
                                 vec4(0, 1, 0, 0)};
        pipeline_.bind(commands);
        layout_.bind(commands, set_);
        Random random(10);
        for (Image& target : targets_) {
            beginRendering(commands, {.color = &target, .clearColor = kSky});
            layout_.push(commands, placeObject(vec3(0), 1, random));
            ball_.draw(commands);
            vkCmdEndRendering(commands);
        }
    }

    Picture picture() override {
        Picture stacked = {kExtent.width, kExtent.height * count(targets_), {}};
        for (Image& target : targets_) {
            const std::vector<Rgba8> pixels = target.read<Rgba8>();
            stacked.pixels.insert(stacked.pixels.end(), pixels.begin(), pixels.end());
        }
        return stacked;
    }

private:
    static constexpr VkExtent2D kExtent = {128, 128};

    const Device& device_;
    std::vector<Image> targets_;
    MeshBuffers ball_{device_, tessellate(sphere, 24, 12)};
    Buffer frame_{device_, sizeof(Frame)};
    Layout layout_{device_, {kUniforms}};
    VkDescriptorSet set_ = layout_.createSet({frame_});
    Pipeline pipeline_{
        device_,
        layout_,
        {.vertex = kObjectVert, .fragment = kLitFrag, .input = vertexLayout(), .cullMode = VK_CULL_MODE_BACK_BIT}};
};

/// Each workgroup is a dispatch, and fills one row of the picture through a descriptor of that row alone.
class SmallDispatches final : public Scene {
public:
    explicit SmallDispatches(const Setup& setup) : device_(setup.device), rowCount_(setup.scaled(2000)) {}

    [[nodiscard]] uint32_t rowCount() const { return rowCount_; }

    void recordRows(VkCommandBuffer commands, uint32_t first, uint32_t end) const {
        pipeline_.bind(commands);
        for (uint32_t row = first; row < end; ++row) {
            const uint32_t offsetBytes = row * kRowBytes;
            vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_, 0, 1, &set_, 1, &offsetBytes);
            layout_.push(commands, Row{0.3F * static_cast<float>(row) / static_cast<float>(rowCount_)});
            vkCmdDispatch(commands, 1, 1, 1);
        }
    }

    void record(VkCommandBuffer commands, float) override { recordRows(commands, 0, rowCount_); }
    Picture picture() override { return {kRowBytes / sizeof(Rgba8), rowCount_, pixels_.read<Rgba8>()}; }

private:
    static constexpr uint32_t kRowBytes = 256;

    struct Row {
        float y;
        uint32_t stepCount = 256;
    };

    const Device& device_;
    uint32_t rowCount_;
    Buffer pixels_{device_, VkDeviceSize{kRowBytes} * rowCount_};
    Layout layout_{device_, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC}};
    VkDescriptorSet set_ = layout_.createSet({{pixels_, 0, kRowBytes}});
    Pipeline pipeline_{device_, layout_, kOrbitComp};
};

/// A process that keeps a core busy for as long as this lives.
class BusyProcess {
public:
    BusyProcess() : id_(fork()) {
        if (id_ < 0) {
            throw std::runtime_error("cannot start a busy process");
        }
        if (id_ == 0) {
            prctl(PR_SET_PDEATHSIG, SIGKILL);
            for (const volatile bool isBusy = true; isBusy;) {
            }
        }
    }
    BusyProcess(const BusyProcess&) = delete;
    BusyProcess& operator=(const BusyProcess&) = delete;
    ~BusyProcess() {
        kill(id_, SIGKILL);
        waitpid(id_, nullptr, 0);
    }

private:
    pid_t id_;
};

void submitAndSpin(const Device& device, const Owned<VkCommandBuffer>& commands, const Owned<VkFence>& fence) {
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = commands.pointer()};
    check(vkQueueSubmit(device.queue(), 1, &submit, fence), "submit");
    VkResult status = VK_NOT_READY;
    while (status == VK_NOT_READY) {
        status = vkGetFenceStatus(device, fence);
    }
    check(status, "ask about a fence");
    check(vkResetFences(device, 1, fence.pointer()), "reset a fence");
}

Measurement measureSubmits(const Options& options) {
    const Device device(deviceOptions(options));
    const Setup setup{device, options.extent, options.scale};
    SmallDispatches scene(setup);
    device.run([&](VkCommandBuffer commands) { scene.recordRows(commands, 0, 1); });
    const Owned<VkCommandBuffer> commands = device.allocateCommands();
    const Owned<VkFence> fence = device.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
    const std::list<BusyProcess> neighbours(setup.scaled(8));
    const double milliseconds = millisecondsOf([&] {
        for (uint32_t row = 0; row < scene.rowCount(); ++row) {
            const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
            check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
            scene.recordRows(commands, row, row + 1);
            barrier(commands);
            check(vkEndCommandBuffer(commands), "end a command buffer");
            submitAndSpin(device, commands, fence);
        }
    });
    const Picture picture = scene.picture();
    return {device.properties().deviceName, milliseconds, peakResidentBytes(), picture, hashOf(picture)};
}

} // namespace

std::vector<Benchmark> queueBenchmarks() {
    return {framesOf<SmallPasses>("small-passes", "queue", "200 independent passes of 128x128 in one submission"),
            framesOf<SmallDispatches>("small-dispatches", "queue", "2,000 independent dispatches of one workgroup"),
            {"busy-submits", "queue",
             "2,000 small submissions, each awaited by spinning on its fence, beside 8 busy processes",
             measureSubmits}};
}

} // namespace scoria::bench
