#include "icd/image/image.hpp"

#include "icd/device/device.hpp"
#include "icd/memory/memory.hpp"
#include "icd/memory/sparse_range.hpp"
#include "src/engine/engine.hpp"

namespace scoria {
namespace {

ImageShape shapeOf(const VkImageCreateInfo& info) {
    const FormatInfo& format = formatInfo(info.format);
    if (format.kind == FormatKind::Undefined) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "no image can have format " + std::to_string(info.format));
    }
    const auto isIn = [](uint32_t count, uint32_t largest) { return count >= 1 && count <= largest; };
    if (!isIn(info.extent.width, kMaxImageExtent) || !isIn(info.extent.height, kMaxImageExtent) ||
        !isIn(info.extent.depth, kMaxImageDepth) || !isIn(info.arrayLayers, kMaxImageLayers) ||
        !isIn(info.mipLevels, kMaxMipLevels) || !isIn(info.samples, kMaxSamples)) {
        throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an image's extent, layers, levels or samples exceed the limits");
    }
    const bool isPartlyResident = (info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT) != 0;
    if (isPartlyResident && (!hasSparseTiles(format) || info.samples != VK_SAMPLE_COUNT_1_BIT ||
                             (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) == 0)) {
        throw Error(VK_ERROR_FORMAT_NOT_SUPPORTED, "such an image cannot be partly resident");
    }
    return {.extent = info.extent,
            .levels = info.mipLevels,
            .layers = info.arrayLayers,
            .samples = static_cast<uint32_t>(info.samples),
            .is3d = info.imageType == VK_IMAGE_TYPE_3D,
            .hasTightRows = info.tiling == VK_IMAGE_TILING_LINEAR,
            .tellsResidency = isPartlyResident};
}

bool isSparse(const VkImageCreateInfo& info) {
    return (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) != 0;
}

void writeLayout(const Image& image, const VkImageSubresource2& subresource, VkSubresourceLayout2& layout) {
    layout.subresourceLayout = image.layout(subresource.imageSubresource);
    if (auto* memcpySize = findInChain<VkSubresourceHostMemcpySize>(layout.pNext)) {
        memcpySize->size = layout.subresourceLayout.size;
    }
}

std::vector<VkSparseImageMemoryRequirements> sparseRequirementsOf(const Image& image) {
    const ImageShape& shape = image.storage().shape();
    if (!shape.tellsResidency) {
        return {};
    }
    return {{{image.format().aspects(), sparseTileExtent(image.format(), shape.is3d)}, shape.levels}};
}

void writeSparseRequirements(VkSparseImageMemoryRequirements2& output, const VkSparseImageMemoryRequirements& given) {
    output.memoryRequirements = given;
}

} // namespace

Image::Image(const VkImageCreateInfo& info, std::shared_ptr<const SparseRange> sparseRange)
    : storage_(info.format, shapeOf(info), (info.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0),
      isDisjoint_((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0 && format().kind == FormatKind::Planar),
      sparseRange_(std::move(sparseRange)) {
    if (sparseRange_ != nullptr) {
        bind(sparseRange_->address());
    }
}

VkDeviceSize Image::sizeBytes(VkImageAspectFlags aspect) const {
    if (storage_.shape().tellsResidency) {
        return TileNumbers(storage_).count() * kSparseTileBytes;
    }
    if (!isDisjoint_ || aspect == 0) {
        return storage_.sizeBytes();
    }
    storage_.requireSubresource({.aspectMask = aspect});
    return storage_.planeSizeBytes(format().planeOf(aspect));
}

void Image::bind(std::byte* address, VkImageAspectFlags aspect) {
    if (isDisjoint_ && aspect != 0) {
        storage_.bindPlane(format().planeOf(aspect), address);
    } else {
        storage_.bind(address);
    }
}

VkSubresourceLayout Image::layout(const VkImageSubresource& subresource) const {
    return storage_.layout(subresource, isDisjoint_);
}

VkResult api::vkCreateImage(VkDevice device, const VkImageCreateInfo* pCreateInfo,
                            const VkAllocationCallbacks* pAllocator, VkImage* pImage) {
    const VkDeviceSize sizeBytes = Image(*pCreateInfo).storage().sizeBytes();
    if (sizeBytes > kMaxImageBytes) {
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    return createObject<Image>(device, pAllocator, pImage, *pCreateInfo,
                               isSparse(*pCreateInfo) ? std::make_shared<SparseRange>(sizeBytes) : nullptr);
}

void api::vkDestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* pAllocator) {
    if (image != VK_NULL_HANDLE) {
        Device::from(device)->descriptorStore().forgetImage(image);
        Device::from(device)->engine().sparseTiles.forgetImage(Image::from(image)->storage());
    }
    destroyObject<Image>(device, image, pAllocator);
}

void api::vkGetImageMemoryRequirements2(VkDevice /*device*/, const VkImageMemoryRequirementsInfo2* pInfo,
                                        VkMemoryRequirements2* pMemoryRequirements) {
    const auto* plane = findInChain<VkImagePlaneMemoryRequirementsInfo>(pInfo->pNext);
    const Image& image = *Image::from(pInfo->image);
    writeMemoryRequirements(image.sizeBytes(plane != nullptr ? plane->planeAspect : 0), image.sparseRange() != nullptr,
                            *pMemoryRequirements);
}

void api::vkGetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements* pMemoryRequirements) {
    const VkImageMemoryRequirementsInfo2 info = {.image = image};
    VkMemoryRequirements2 newer = {};
    api::vkGetImageMemoryRequirements2(device, &info, &newer);
    *pMemoryRequirements = newer.memoryRequirements;
}

void api::vkGetDeviceImageMemoryRequirements(VkDevice /*device*/, const VkDeviceImageMemoryRequirements* pInfo,
                                             VkMemoryRequirements2* pMemoryRequirements) {
    writeMemoryRequirements(Image(*pInfo->pCreateInfo).sizeBytes(pInfo->planeAspect), isSparse(*pInfo->pCreateInfo),
                            *pMemoryRequirements);
}

void api::vkGetImageSubresourceLayout(VkDevice /*device*/, VkImage image, const VkImageSubresource* pSubresource,
                                      VkSubresourceLayout* pLayout) {
    *pLayout = Image::from(image)->layout(*pSubresource);
}

void api::vkGetImageSubresourceLayout2(VkDevice /*device*/, VkImage image, const VkImageSubresource2* pSubresource,
                                       VkSubresourceLayout2* pLayout) {
    writeLayout(*Image::from(image), *pSubresource, *pLayout);
}

void api::vkGetDeviceImageSubresourceLayout(VkDevice /*device*/, const VkDeviceImageSubresourceInfo* pInfo,
                                            VkSubresourceLayout2* pLayout) {
    writeLayout(Image(*pInfo->pCreateInfo), *pInfo->pSubresource, *pLayout);
}

void api::vkGetImageSparseMemoryRequirements(VkDevice /*device*/, VkImage image, uint32_t* count,
                                             VkSparseImageMemoryRequirements* requirements) {
    enumerate(sparseRequirementsOf(*Image::from(image)), count, requirements);
}

void api::vkGetImageSparseMemoryRequirements2(VkDevice /*device*/, const VkImageSparseMemoryRequirementsInfo2* info,
                                              uint32_t* count, VkSparseImageMemoryRequirements2* requirements) {
    enumerate(sparseRequirementsOf(*Image::from(info->image)), count, requirements, writeSparseRequirements);
}

void api::vkGetDeviceImageSparseMemoryRequirements(VkDevice /*device*/, const VkDeviceImageMemoryRequirements* info,
                                                   uint32_t* count, VkSparseImageMemoryRequirements2* requirements) {
    enumerate(sparseRequirementsOf(Image(*info->pCreateInfo)), count, requirements, writeSparseRequirements);
}

} // namespace scoria
