// A World in device memory, with its acceleration structures and the picture that shaders draw of it.
#pragma once

#include "common/picture.hpp"
#include "common/rays.hpp"
#include "path_tracer/world.hpp"

#include <deque>

namespace scoria::harness {

/// One hit group for each Finish.
RayShaders pathShaders();

class TracedWorld {
public:
    TracedWorld(
        const Device& device, const World& world, const View& view,
        VkBuildAccelerationStructureFlagsKHR meshFlags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR);

    const Layout& layout() const { return layout_; }
    const Structure& mesh(size_t number) const { return meshes_.at(number); }
    /// Binds what world.glsl declares.
    void bind(VkCommandBuffer commands, VkPipelineBindPoint point) const;
    Picture picture() const { return {view_.extent.width, view_.extent.height, pixels_.read<Rgba8>()}; }

private:
    View view_;
    Buffer pixels_;
    std::deque<Buffer> buffers_;
    std::vector<Structure> meshes_;
    std::optional<Structure> instances_;
    Layout layout_;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
};

} // namespace scoria::harness
