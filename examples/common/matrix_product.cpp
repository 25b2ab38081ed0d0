#include "common/matrix_product.hpp"

#include <stdexcept>

namespace scoria::harness {
namespace {

using Id = SpirvWriter::Id;
using Words = SpirvWriter::Words;

constexpr uint32_t kAllSigned = 0xF;

VkComponentTypeKHR componentType(Number number) {
    // In the order of Number.
    const VkComponentTypeKHR types[] = {
        VK_COMPONENT_TYPE_FLOAT32_KHR,     VK_COMPONENT_TYPE_FLOAT16_KHR,     VK_COMPONENT_TYPE_BFLOAT16_KHR,
        VK_COMPONENT_TYPE_FLOAT8_E4M3_EXT, VK_COMPONENT_TYPE_FLOAT8_E5M2_EXT, VK_COMPONENT_TYPE_SINT8_KHR,
        VK_COMPONENT_TYPE_UINT8_KHR,       VK_COMPONENT_TYPE_SINT32_KHR,      VK_COMPONENT_TYPE_UINT32_KHR};
    return types[static_cast<size_t>(number)];
}

VkCooperativeMatrixPropertiesKHR requireShape(const Device& device, const ProductInfo& info) {
    if (const auto shape = findMatrixShape(device, info.factor, info.sum)) {
        return *shape;
    }
    throw std::runtime_error("the driver has no cooperative matrices of these types");
}

Words writeShader(const Device& device, const ProductInfo& info, const VkCooperativeMatrixPropertiesKHR& shape) {
    SpirvWriter out;
    out.require(kCapabilityMatrix, "SPV_KHR_cooperative_matrix");
    if (info.factor == Number::BFloat16) {
        out.require(kCapabilityBFloat16Matrix);
    } else if (info.factor == Number::Float8E4M3 || info.factor == Number::Float8E5M2) {
        out.require(kCapabilityFloat8Matrix);
    }
    const auto matrix = [&](Number element, uint32_t rows, uint32_t columns, uint32_t use) {
        return out.type(kOpTypeMatrix, {out.type(element), out.constant(spv::ScopeSubgroup), out.constant(rows),
                                        out.constant(columns), out.constant(use)});
    };
    const Id typeA = matrix(info.factor, shape.MSize, shape.KSize, kUseA);
    const Id typeB = matrix(info.factor, shape.KSize, shape.NSize, kUseB);
    const Id typeSum = matrix(info.sum, shape.MSize, shape.NSize, kUseAccumulator);
    const SpirvWriter::Array left = out.array(0, info.factor);
    const SpirvWriter::Array right = out.array(1, info.factor);
    const SpirvWriter::Array product = out.array(2, info.sum);
    const Id stride = out.constant(info.size);
    const auto at = [&](const SpirvWriter::Array& array, Id line, Id place) {
        return out.pointerTo(array, out.scaleAndAdd(line, info.size, place));
    };
    const auto starts = [&](Id group, uint32_t tiles, uint32_t side) {
        Words all;
        for (uint32_t tile = 0; tile < tiles; ++tile) {
            all.push_back(out.scaleAndAdd(group, tiles * side, out.constant(tile * side)));
        }
        return all;
    };
    const Words group = out.builtIn(spv::BuiltInWorkgroupId);
    const Words rows = starts(group[1], info.tilesDown, shape.MSize);
    const Words columns = starts(group[0], info.tilesAcross, shape.NSize);

    const auto addStep = [&](Id round, Words sums) {
        const Id k = out.scaleAndAdd(round, shape.KSize, out.constant(0));
        Words tilesA;
        for (const Id row : rows) {
            tilesA.push_back(out.emit(kOpMatrixLoad, typeA, {at(left, row, k), out.constant(kRowMajor), stride}));
        }
        auto sum = sums.begin();
        for (const Id column : columns) {
            const Id tileB =
                out.emit(kOpMatrixLoad, typeB,
                         info.isRightColumnMajor ? Words{at(right, column, k), out.constant(kColumnMajor), stride}
                                                 : Words{at(right, k, column), out.constant(kRowMajor), stride});
            for (const Id tileA : tilesA) {
                *sum = out.emit(kOpMatrixMulAdd, typeSum,
                                {tileA, tileB, *sum, info.factor == Number::Sint8 ? kAllSigned : 0});
                ++sum;
            }
        }
        return sums;
    };
    const Words zeros(rows.size() * columns.size(), out.declare(spv::OpConstantNull, typeSum, {}));
    const Words sums = out.repeat(info.size / shape.KSize, typeSum, zeros, addStep);
    auto sum = sums.begin();
    for (const Id column : columns) {
        for (const Id row : rows) {
            out.emit(kOpMatrixStore, {at(product, row, column), *sum++, out.constant(kRowMajor), stride});
        }
    }
    return out.finish(
        device.query<VkPhysicalDeviceSubgroupProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES)
            .subgroupSize);
}

} // namespace

Extension cooperativeMatrixExtension() {
    return {VK_KHR_COOPERATIVE_MATRIX_EXTENSION_NAME,
            VkPhysicalDeviceCooperativeMatrixFeaturesKHR{
                VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_COOPERATIVE_MATRIX_FEATURES_KHR, nullptr, VK_TRUE}};
}

std::optional<VkCooperativeMatrixPropertiesKHR> findMatrixShape(const Device& device, Number factor, Number sum) {
    const auto list = reinterpret_cast<PFN_vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR>(
        vkGetInstanceProcAddr(device.instance(), "vkGetPhysicalDeviceCooperativeMatrixPropertiesKHR"));
    if (list == nullptr) {
        return std::nullopt;
    }
    uint32_t size = 0;
    check(list(device.physical(), &size, nullptr), "list cooperative matrices");
    std::vector<VkCooperativeMatrixPropertiesKHR> shapes(size, {VK_STRUCTURE_TYPE_COOPERATIVE_MATRIX_PROPERTIES_KHR});
    check(list(device.physical(), &size, shapes.data()), "list cooperative matrices");
    for (const VkCooperativeMatrixPropertiesKHR& shape : shapes) {
        if (shape.AType == componentType(factor) && shape.BType == shape.AType && shape.CType == componentType(sum) &&
            shape.ResultType == shape.CType && shape.saturatingAccumulation == VK_FALSE &&
            shape.scope == VK_SCOPE_SUBGROUP_KHR) {
            return shape;
        }
    }
    return std::nullopt;
}

MatrixProduct::MatrixProduct(const Device& device, const ProductInfo& info, const Buffer& left, const Buffer& right,
                             const Buffer& product)
    : info_(info), shape_(requireShape(device, info)),
      layout_(device, std::vector(3, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)),
      set_(layout_.createSet({left, right, product})), pipeline_(device, layout_, writeShader(device, info, shape_)) {}

void MatrixProduct::record(VkCommandBuffer commands) const {
    pipeline_.bind(commands);
    layout_.bind(commands, set_, VK_PIPELINE_BIND_POINT_COMPUTE);
    vkCmdDispatch(commands, info_.size / (info_.tilesAcross * shape_.NSize),
                  info_.size / (info_.tilesDown * shape_.MSize), 1);
}

} // namespace scoria::harness
