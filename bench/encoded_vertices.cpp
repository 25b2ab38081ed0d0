#include "encoded_vertices.hpp"

#include <glm/gtc/packing.hpp>
#include <glm/packing.hpp>

#include <stdexcept>

namespace scoria::bench {
namespace {

/// Calls `use` with `value` in `format`, as an object of the format's size.
template <typename Use>
auto withEncoded(VkFormat format, vec4 value, Use use) {
    switch (format) {
    case VK_FORMAT_R32G32B32A32_SFLOAT: return use(value);
    case VK_FORMAT_R32G32B32_SFLOAT: return use(vec3(value));
    case VK_FORMAT_R32G32_SFLOAT: return use(vec2(value));
    case VK_FORMAT_R16G16B16A16_SFLOAT: return use(glm::packHalf4x16(value));
    case VK_FORMAT_R16G16_SFLOAT: return use(glm::packHalf2x16(vec2(value)));
    case VK_FORMAT_R16G16B16A16_SNORM: return use(glm::packSnorm4x16(value));
    case VK_FORMAT_R16G16_UNORM: return use(glm::packUnorm2x16(vec2(value)));
    case VK_FORMAT_R8G8B8A8_UNORM: return use(glm::packUnorm4x8(value));
    case VK_FORMAT_R8G8B8A8_SNORM: return use(glm::packSnorm4x8(value));
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32: return use(glm::packUnorm3x10_1x2(value));
    case VK_FORMAT_A2B10G10R10_SNORM_PACK32: return use(glm::packSnorm3x10_1x2(value));
    default: throw std::logic_error("no encoder for this vertex format");
    }
}

uint32_t sizeOf(VkFormat format) {
    return withEncoded(format, vec4(0), [](auto encoded) { return uint32_t{sizeof encoded}; });
}

VertexInput arrange(const std::vector<VkFormat>& formats, Arrangement arrangement) {
    VertexInput input;
    for (const VkFormat format : formats) {
        if (input.bindings.empty() || arrangement == Arrangement::Planar) {
            input.bindings.push_back({count(input.bindings), 0, VK_VERTEX_INPUT_RATE_VERTEX});
        }
        VkVertexInputBindingDescription& binding = input.bindings.back();
        input.attributes.push_back({count(input.attributes), binding.binding, format, binding.stride});
        binding.stride += sizeOf(format);
    }
    if (arrangement == Arrangement::Padded) {
        input.bindings[0].stride *= 2;
    }
    return input;
}

VkDeviceSize bytesPerVertex(const VertexInput& input) {
    VkDeviceSize bytes = 0;
    for (const auto& binding : input.bindings) {
        bytes += binding.stride;
    }
    return bytes;
}

} // namespace

EncodedVertices::EncodedVertices(const Device& device, const std::vector<VkFormat>& formats, Arrangement arrangement,
                                 uint32_t vertexCount, const Source& source)
    : input_(arrange(formats, arrangement)), buffer_(device, bytesPerVertex(input_) * vertexCount),
      handles_(input_.bindings.size(), buffer_), offsets_{0} {
    for (const auto& binding : input_.bindings) {
        offsets_.push_back(offsets_.back() + VkDeviceSize{binding.stride} * vertexCount);
    }
    for (const auto& attribute : input_.attributes) {
        std::byte* destination = &buffer_.as<std::byte>()[offsets_[attribute.binding] + attribute.offset];
        const size_t stride = input_.bindings[attribute.binding].stride;
        for (uint32_t vertex = 0; vertex < vertexCount; ++vertex) {
            withEncoded(attribute.format, source(vertex, attribute.location),
                        [&](auto encoded) { std::memcpy(destination + vertex * stride, &encoded, sizeof encoded); });
        }
    }
}

void EncodedVertices::bind(VkCommandBuffer commands) const {
    vkCmdBindVertexBuffers(commands, 0, count(handles_), handles_.data(), offsets_.data());
}

} // namespace scoria::bench
