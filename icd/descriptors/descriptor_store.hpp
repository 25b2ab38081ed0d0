// A descriptor points to data that its view or sampler owns. Descriptor buffers and heaps have descriptors with no such
// object, and this keeps their data: once for each distinct one, for as long as its image or buffer lives. Safe to use
// from any thread.
#pragma once

#include "base/hash.hpp"
#include "base/platform/fork_gate.hpp"
#include "base/platform/pages.hpp"
#include "base/sharded_map.hpp"
#include "icd/device/device.hpp"
#include "icd/image/buffer_view.hpp"
#include "icd/image/image_view.hpp"
#include "icd/image/sampler.hpp"

#include <map>

namespace scoria {

/// All that a sampler is, in a form that another process can use.
struct EmbeddedSampler {
    uint64_t key = 0;
    SamplerData data;
};

class DescriptorStore final : public ResourceObserver {
public:
    explicit DescriptorStore(Device& device) : device_(device) {}

    static DescriptorStore& of(const Device& device) { return static_cast<DescriptorStore&>(device.descriptorStore()); }

    ImageDescriptor sampler(const VkSamplerCreateInfo& info);
    ImageDescriptor image(const VkImageViewCreateInfo& info, bool isStorage);
    ImageDescriptor texelBuffer(VkFormat format, const VkDeviceAddressRangeKHR& range);

    /// Gives the sampler a place in embeddedSamplers(), and gives its offset.
    uint32_t embed(const VkSamplerCreateInfo& info);
    uint32_t embed(const EmbeddedSampler& sampler);
    /// The one at an offset that embed() gave.
    EmbeddedSampler embeddedAt(uint32_t offsetBytes);
    /// The table stays in place for the device's life.
    std::span<std::byte> embeddedSamplers();

    void forgetImage(VkImage image) override;
    void forgetBuffer(const AddressRange& range) override;

private:
    Device& device_;
    ProcessMutex mutex_;
    HashMap<Sampler> samplers_;
    std::map<VkImage, HashMap<ImageView>> views_;
    std::map<std::tuple<VkDeviceAddress, VkDeviceSize, VkFormat>, BufferView> texelBuffers_;
    Pages embedded_;
    HashMap<std::pair<EmbeddedSampler, uint32_t>> embeddedOffsets_;
};

} // namespace scoria
