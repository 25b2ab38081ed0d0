// A product of square matrices by VK_KHR_cooperative_matrix, in whichever shape the driver offers.
#pragma once

#include "common/pipeline.hpp"
#include "common/spirv_writer.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::harness {

Extension cooperativeMatrixExtension();

struct ProductInfo {
    Number factor = Number::Float32;
    Number sum = Number::Float32;
    /// A multiple of what one workgroup makes.
    uint32_t size = 0;
    /// A workgroup is one subgroup, which keeps so many accumulators down and across.
    uint32_t tilesDown = 1;
    uint32_t tilesAcross = 1;
    bool isRightColumnMajor = false;
};

/// The first shape that the driver offers for these types, in a subgroup and without saturation.
std::optional<VkCooperativeMatrixPropertiesKHR> findMatrixShape(const Device& device, Number factor, Number sum);

/// Throws if the driver has no shape for the types.
class MatrixProduct {
public:
    MatrixProduct(const Device& device, const ProductInfo& info, const Buffer& left, const Buffer& right,
                  const Buffer& product);

    void record(VkCommandBuffer commands) const;

private:
    ProductInfo info_;
    VkCooperativeMatrixPropertiesKHR shape_;
    Layout layout_;
    VkDescriptorSet set_;
    Pipeline pipeline_;
};

} // namespace scoria::harness
