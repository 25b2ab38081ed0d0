// The images and the descriptor set of one run of a program. Every image stays in the general layout.
#pragma once

#include "program.hpp"

#include <deque>

namespace scoria::differential {

class DeviceImage {
public:
    DeviceImage(const harness::Device& device, const ImagePlan& picture, VkImageUsageFlags usage,
                VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT);

    /// Records the change of layout, and the copies of the picture's texels from `memory`.
    void fill(VkCommandBuffer commands, VkBuffer memory) const;

    operator VkImage() const { return image_; }
    [[nodiscard]] VkImageView view() const { return view_; }
    [[nodiscard]] const ImagePlan& picture() const { return picture_; }

private:
    ImagePlan picture_;
    harness::Owned<VkDeviceMemory> memory_;
    harness::Owned<VkImage> image_;
    harness::Owned<VkImageView> view_;
};

class Bindings {
public:
    /// `memory` holds the program's.
    Bindings(const harness::Device& device, const Program& program, const harness::Buffer& memory);

    [[nodiscard]] VkPipelineLayout layout() const { return layout_; }
    /// The program must have one.
    [[nodiscard]] const DeviceImage& storageImage() const { return images_.front(); }

    /// Fills the images, binds the set and pushes the constants.
    void record(VkCommandBuffer commands) const;

private:
    struct Descriptors {
        VkDescriptorSetLayoutBinding layout;
        VkDescriptorBufferInfo buffer;
        std::vector<VkDescriptorImageInfo> images;
    };

    std::vector<Descriptors> makeDescriptors();
    void makeSet(const std::vector<Descriptors>& descriptors);

    const harness::Device& device_;
    const Program& program_;
    const harness::Buffer& memory_;
    std::deque<DeviceImage> images_;
    std::vector<harness::Owned<VkSampler>> samplers_;
    harness::Owned<VkBufferView> texelBuffer_;
    harness::Owned<VkDescriptorSetLayout> setLayout_;
    harness::Owned<VkPipelineLayout> layout_;
    harness::Owned<VkDescriptorPool> pool_;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
};

} // namespace scoria::differential
