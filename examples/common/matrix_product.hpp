// A product of square matrices by VK_KHR_cooperative_matrix, in whichever shape the driver offers.
#pragma once

#include "common/pipeline.hpp"
#include "common/spirv_writer.hpp"
#include "scoria/vulkan.hpp"

namespace scoria::harness {

// The numbers of SPV_KHR_cooperative_matrix.
inline constexpr uint32_t kCapabilityMatrix = 6022;
inline constexpr uint32_t kCapabilityBFloat16Matrix = 5118;
inline constexpr uint32_t kCapabilityFloat8Matrix = 4213;
inline constexpr uint32_t kOpTypeMatrix = 4456;
inline constexpr uint32_t kOpMatrixLoad = 4457;
inline constexpr uint32_t kOpMatrixStore = 4458;
inline constexpr uint32_t kOpMatrixMulAdd = 4459;
inline constexpr uint32_t kUseA = 0;
inline constexpr uint32_t kUseB = 1;
inline constexpr uint32_t kUseAccumulator = 2;
inline constexpr uint32_t kRowMajor = 0;
inline constexpr uint32_t kColumnMajor = 1;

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
