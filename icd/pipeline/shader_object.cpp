#include "icd/pipeline/shader_object.hpp"

#include "icd/descriptors/descriptor_store.hpp"
#include "icd/descriptors/heap_mappings.hpp"
#include "icd/descriptors/set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/instance/properties.hpp"
#include "icd/pipeline/shader_binary.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "jit/shader/shader.hpp"

namespace scoria {
namespace {

ShaderBinary contentsOf(const Device& device, const VkShaderCreateInfoEXT& info) {
    const VkSpecializationInfo constants =
        info.pSpecializationInfo != nullptr ? *info.pSpecializationInfo : VkSpecializationInfo{};
    const auto* words = static_cast<const uint32_t*>(info.pCode);
    const auto* data = static_cast<const std::byte*>(constants.pData);
    ShaderBinary contents = {{words, words + info.codeSize / sizeof(uint32_t)},
                             {info.pName, info.pName + std::strlen(info.pName)},
                             {constants.pMapEntries, constants.pMapEntries + constants.mapEntryCount},
                             {data, data + constants.dataSize}};
    if ((info.flags & VK_SHADER_CREATE_DESCRIPTOR_HEAP_BIT_EXT) != 0) {
        contents.mappings = heapMappingsOf(device, info.pNext);
    }
    for (HeapMapping& mapping : contents.mappings) {
        if (mapping.sampler.table == kEmbeddedSamplers) {
            const EmbeddedSampler sampler = DescriptorStore::of(device).embeddedAt(mapping.sampler.offsetBytes);
            mapping.sampler.offsetBytes = mapping.combinedSampler.offsetBytes =
                static_cast<uint32_t>(contents.samplers.size());
            const auto bytes = std::as_bytes(std::span(&sampler, 1));
            contents.samplers.insert(contents.samplers.end(), bytes.begin(), bytes.end());
        }
    }
    return contents;
}

/// With the places that the embedded samplers have on this device.
std::vector<HeapMapping> mappingsOf(const Device& device, const ShaderBinary& contents) {
    std::vector<HeapMapping> mappings = contents.mappings;
    for (HeapMapping& mapping : mappings) {
        if (mapping.sampler.table == kEmbeddedSamplers) {
            EmbeddedSampler sampler;
            if (mapping.sampler.offsetBytes + sizeof sampler > contents.samplers.size()) {
                throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT);
            }
            std::memcpy(&sampler, &contents.samplers[mapping.sampler.offsetBytes], sizeof sampler);
            mapping.sampler.offsetBytes = mapping.combinedSampler.offsetBytes =
                DescriptorStore::of(device).embed(sampler);
        }
    }
    return mappings;
}

} // namespace

ShaderObject::ShaderObject(const Device& device, const VkShaderCreateInfoEXT& info) {
    const Hash origin = Hash{}.with(deviceProperties().shaderBinaryUUID).with(info.stage);
    const std::optional<ShaderBinary> contents =
        info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT
            ? ShaderBinary::read({static_cast<const std::byte*>(info.pCode), info.codeSize}, origin)
            : contentsOf(device, info);
    if (!contents) {
        throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT);
    }
    binary_ = contents->write(origin);
    const VkSpecializationInfo constants = contents->specialization();
    ResourceLayout layout = PipelineLayout({info.pSetLayouts, info.setLayoutCount}).resources();
    layout.mappings = mappingsOf(device, *contents);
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
