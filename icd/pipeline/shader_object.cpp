#include "icd/pipeline/shader_object.hpp"

#include "icd/descriptors/heap_mappings.hpp"
#include "icd/descriptors/set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/properties.hpp"
#include "icd/pipeline/shader_binary.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "jit/shader/shader.hpp"

namespace scoria {
namespace {

ShaderBinary contentsOf(const VkShaderCreateInfoEXT& info) {
    const VkSpecializationInfo constants =
        info.pSpecializationInfo != nullptr ? *info.pSpecializationInfo : VkSpecializationInfo{};
    const auto* words = static_cast<const uint32_t*>(info.pCode);
    const auto* data = static_cast<const std::byte*>(constants.pData);
    return {{words, words + info.codeSize / sizeof(uint32_t)},
            {info.pName, info.pName + std::strlen(info.pName)},
            {constants.pMapEntries, constants.pMapEntries + constants.mapEntryCount},
            {data, data + constants.dataSize}};
}

} // namespace

ShaderObject::ShaderObject(const Device& device, const VkShaderCreateInfoEXT& info) {
    const Hash origin = Hash{}.with(deviceProperties().shaderBinaryUUID).with(info.stage);
    const std::optional<ShaderBinary> contents =
        info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT
            ? ShaderBinary::read({static_cast<const std::byte*>(info.pCode), info.codeSize}, origin)
            : contentsOf(info);
    if (!contents) {
        throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT);
    }
    binary_ = contents->write(origin);
    const VkSpecializationInfo constants = contents->specialization();
    ResourceLayout layout = PipelineLayout({info.pSetLayouts, info.setLayoutCount}).resources();
    if ((info.flags & VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT) != 0) {
        layout.mappings = heapMappingsOf(device, info.pNext);
    }
    const jit::ShaderSource source = {.words = contents->words,
                                      .stage = info.stage,
                                      .entryPoint = {contents->entryPoint.begin(), contents->entryPoint.end()},
                                      .specialization = &constants,
                                      .layout = &layout,
                                      .checkEachComponent = device.features().robustBufferAccess2 != VK_FALSE};
    program_.shader = createShader(device, source, VK_ERROR_INITIALIZATION_FAILED);
}

VkResult api::vkCreateShadersEXT(VkDevice device, uint32_t count, const VkShaderCreateInfoEXT* infos,
                                 const VkAllocationCallbacks* callbacks, VkShaderEXT* shaders) {
    std::fill_n(shaders, count, VkShaderEXT{});
    for (uint32_t index = 0; index < count; ++index) {
        createObject<ShaderObject>(device, callbacks, &shaders[index], *Device::from(device), infos[index]);
    }
    return VK_SUCCESS;
}

void api::vkDestroyShaderEXT(VkDevice device, VkShaderEXT shader, const VkAllocationCallbacks* callbacks) {
    destroyObject<ShaderObject>(device, shader, callbacks);
}

VkResult api::vkGetShaderBinaryDataEXT(VkDevice /*device*/, VkShaderEXT shader, size_t* sizeBytes, void* data) {
    const std::span<const std::byte> binary = ShaderObject::from(shader)->binary();
    if (data != nullptr) {
        if (*sizeBytes < binary.size()) {
            *sizeBytes = 0;
            return VK_INCOMPLETE;
        }
        std::memcpy(data, binary.data(), binary.size());
    }
    *sizeBytes = binary.size();
    return VK_SUCCESS;
}

} // namespace scoria
