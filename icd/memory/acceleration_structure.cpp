#include "icd/memory/acceleration_structure.hpp"

#include "icd/instance/properties.hpp"
#include "icd/memory/buffer.hpp"
#include "jit/runtime/build_id.hpp"
#include "src/hierarchy/structure.hpp"

namespace scoria {
namespace {

struct AccelerationStructure : Object<AccelerationStructure, VkAccelerationStructureKHR> {
    AccelerationStructure(VkBuffer in, VkDeviceAddressRangeKHR at) : buffer(in), range(at) {}

    /// The buffer may get its memory after the structure is created.
    [[nodiscard]] VkDeviceAddressRangeKHR memory() const {
        return buffer != VK_NULL_HANDLE ? bufferRange(buffer, range.address, range.size) : range;
    }

    VkBuffer buffer;
    VkDeviceAddressRangeKHR range; ///< From the buffer's start, if there is one.
};

} // namespace

const std::byte* addressOf(VkAccelerationStructureKHR structure) {
    return structure != VK_NULL_HANDLE ? hostAddress(AccelerationStructure::from(structure)->memory().address)
                                       : nullptr;
}

std::span<std::byte> bytesOf(VkAccelerationStructureKHR structure) {
    if (addressOf(structure) == nullptr) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an acceleration structure is null, or its buffer has no memory");
    }
    const VkDeviceAddressRangeKHR memory = AccelerationStructure::from(structure)->memory();
    return {hostAddress(memory.address), memory.size};
}

hierarchy::Version structureVersion() {
    hierarchy::Version version;
    const Hash layout = jit::buildId().with(hierarchy::kLayoutVersion);
    std::ranges::copy(deviceProperties().driverUUID, version.begin());
    std::memcpy(&version[VK_UUID_SIZE], &layout, VK_UUID_SIZE);
    return version;
}

VkResult api::vkCreateAccelerationStructureKHR(VkDevice device, const VkAccelerationStructureCreateInfoKHR* info,
                                               const VkAllocationCallbacks* callbacks,
                                               VkAccelerationStructureKHR* structure) {
    return createObject<AccelerationStructure>(device, callbacks, structure, info->buffer,
                                               VkDeviceAddressRangeKHR{info->offset, info->size});
}

VkResult api::vkCreateAccelerationStructure2KHR(VkDevice device, const VkAccelerationStructureCreateInfo2KHR* info,
                                                const VkAllocationCallbacks* callbacks,
                                                VkAccelerationStructureKHR* structure) {
    return createObject<AccelerationStructure>(device, callbacks, structure, VkBuffer{}, info->addressRange);
}

void api::vkDestroyAccelerationStructureKHR(VkDevice device, VkAccelerationStructureKHR structure,
                                            const VkAllocationCallbacks* callbacks) {
    destroyObject<AccelerationStructure>(device, structure, callbacks);
}

VkDeviceAddress
api::vkGetAccelerationStructureDeviceAddressKHR(VkDevice /*device*/,
                                                const VkAccelerationStructureDeviceAddressInfoKHR* info) {
    return reinterpret_cast<VkDeviceAddress>(addressOf(info->accelerationStructure));
}

void api::vkGetDeviceAccelerationStructureCompatibilityKHR(VkDevice /*device*/,
                                                           const VkAccelerationStructureVersionInfoKHR* info,
                                                           VkAccelerationStructureCompatibilityKHR* compatibility) {
    *compatibility = readUnaligned<hierarchy::Version>(info->pVersionData) == structureVersion()
                         ? VK_ACCELERATION_STRUCTURE_COMPATIBILITY_COMPATIBLE_KHR
                         : VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR;
}

VkResult api::vkWriteAccelerationStructuresPropertiesKHR(VkDevice /*device*/, uint32_t count,
                                                         const VkAccelerationStructureKHR* structures, VkQueryType type,
                                                         size_t sizeBytes, void* data, size_t strideBytes) {
    for (size_t i = 0; i < count; ++i) {
        const uint64_t value = hierarchy::propertyOf(bytesOf(structures[i]).data(), type);
        requireRange("bytes for properties", i * strideBytes, sizeof(value), sizeBytes);
        std::memcpy(static_cast<std::byte*>(data) + i * strideBytes, &value, sizeof(value));
    }
    return VK_SUCCESS;
}

} // namespace scoria
