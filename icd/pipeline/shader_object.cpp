#include "icd/pipeline/shader_object.hpp"

#include "icd/descriptors/set_layout.hpp"
#include "icd/device.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "icd/properties.hpp"
#include "jit/spirv/shader.hpp"

namespace scoria {
namespace {

// A binary is a checksum and then four arrays, each after its size in bytes: the SPIR-V, the entry point's name, the
// specialisation entries and their data.

Hash checksumOf(std::span<const std::byte> arrays, VkShaderStageFlagBits stage) {
    return Hash{}.with(deviceProperties().shaderBinaryUUID).with(stage).withBytes(arrays);
}

std::vector<std::byte> writeBinary(const VkShaderCreateInfoEXT& info) {
    std::vector<std::byte> binary(sizeof(Hash));
    const auto append = [&](const void* data, uint64_t sizeBytes) {
        const size_t start = binary.size();
        binary.resize(start + sizeof(sizeBytes) + sizeBytes);
        std::memcpy(&binary[start], &sizeBytes, sizeof(sizeBytes));
        std::copy_n(static_cast<const std::byte*>(data), sizeBytes, binary.data() + start + sizeof(sizeBytes));
    };
    const VkSpecializationInfo constants =
        info.pSpecializationInfo != nullptr ? *info.pSpecializationInfo : VkSpecializationInfo{};
    append(info.pCode, info.codeSize);
    append(info.pName, std::strlen(info.pName));
    append(constants.pMapEntries, constants.mapEntryCount * sizeof(VkSpecializationMapEntry));
    append(constants.pData, constants.dataSize);
    const Hash checksum = checksumOf(std::span(binary).subspan(sizeof(Hash)), info.stage);
    std::memcpy(binary.data(), &checksum, sizeof(Hash));
    return binary;
}

/// Throws Error for a binary that is damaged, or of another version or stage.
class BinaryReader {
public:
    BinaryReader(std::span<const std::byte> binary, VkShaderStageFlagBits stage) : rest_(binary) {
        const Hash checksum = take<Hash>(sizeof(Hash)).front();
        require(checksum == checksumOf(rest_, stage));
    }

    template <typename T>
    std::vector<T> array() {
        return take<T>(take<uint64_t>(sizeof(uint64_t)).front());
    }

private:
    static void require(bool condition) {
        if (!condition) {
            throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT);
        }
    }

    template <typename T>
    std::vector<T> take(uint64_t sizeBytes) {
        require(sizeBytes <= rest_.size());
        std::vector<T> values(sizeBytes / sizeof(T));
        std::copy_n(rest_.data(), values.size() * sizeof(T), reinterpret_cast<std::byte*>(values.data()));
        rest_ = rest_.subspan(sizeBytes);
        return values;
    }

    std::span<const std::byte> rest_;
};

} // namespace

ShaderObject::ShaderObject(const Device& device, const VkShaderCreateInfoEXT& info) {
    if (info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT) {
        const auto* code = static_cast<const std::byte*>(info.pCode);
        binary_.assign(code, code + info.codeSize);
    } else {
        binary_ = writeBinary(info);
    }
    BinaryReader reader(binary_, info.stage);
    const auto words = reader.array<uint32_t>();
    const auto name = reader.array<char>();
    const auto entries = reader.array<VkSpecializationMapEntry>();
    const auto data = reader.array<std::byte>();
    const VkSpecializationInfo constants = {static_cast<uint32_t>(entries.size()), entries.data(), data.size(),
                                            data.data()};
    const PipelineLayout layout({info.pSetLayouts, info.setLayoutCount});
    const jit::ShaderSource source = {.words = words,
                                      .stage = info.stage,
                                      .entryPoint = {name.begin(), name.end()},
                                      .specialization = &constants,
                                      .layout = &layout.resources(),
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
