// Ray queries, ray tracing pipelines, and builds of acceleration structures.
#include "measure.hpp"
#include "path_tracer/traced_world.hpp"
#include "ray_work.hpp"

#include "occlusion.comp.h"

namespace scoria::bench {
namespace {

using Timed = RayWork::Timed;

World worldOf(const Setup& setup, const RayWork& work) {
    if (!setup.device.has(VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME)) {
        throw Unsupported("ray tracing");
    }
    return work.world(work.timesRays() ? setup.scaled(work.size) : setup.scaledSide(work.size));
}

class RayScene final : public Scene {
public:
    RayScene(const Setup& setup, const RayWork& work) : RayScene(setup, work, worldOf(setup, work)) {}

    void record(VkCommandBuffer commands, float) override {
        switch (timed_) {
        case Timed::Occlusion: drawOcclusion(commands); break;
        case Timed::Paths:
            traced_.bind(commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
            paths_->trace(commands, view_.extent);
            break;
        case Timed::Build: traced_.mesh(0).build(commands, VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR); break;
        case Timed::Refit: traced_.mesh(0).build(commands, VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR); break;
        }
    }

    Picture picture() override {
        if (timed_ == Timed::Build || timed_ == Timed::Refit) {
            device_.run([&](VkCommandBuffer commands) { drawOcclusion(commands); });
        }
        return traced_.picture();
    }

private:
    RayScene(const Setup& setup, const RayWork& work, const World& world)
        : device_(setup.device), timed_(work.timed), view_(work.viewOf(world, setup.extent)),
          traced_(device_, world, view_,
                  VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR |
                      (timed_ == Timed::Refit ? VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_UPDATE_BIT_KHR : 0)),
          paths_(timed_ == Timed::Paths ? std::make_unique<RayPipeline>(device_, traced_.layout(), pathShaders())
                                        : nullptr) {}

    void drawOcclusion(VkCommandBuffer commands) const {
        constexpr uint32_t kSide = 8;
        occlusion_.bind(commands);
        traced_.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, (view_.extent.width + kSide - 1) / kSide, (view_.extent.height + kSide - 1) / kSide, 1);
    }

    const Device& device_;
    Timed timed_;
    View view_;
    TracedWorld traced_;
    std::unique_ptr<RayPipeline> paths_;
    Pipeline occlusion_{device_, traced_.layout(), kOcclusionComp};
};

} // namespace

std::vector<Benchmark> rayBenchmarks() {
    std::vector<Benchmark> all;
    for (const RayWork& work : kRayWork) {
        all.push_back(framesOf<RayScene>(work.name, "rays", work.description, work));
    }
    return all;
}

} // namespace scoria::bench
