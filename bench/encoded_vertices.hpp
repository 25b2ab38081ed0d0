// Encodes vertex attributes on the host, in the formats that the layout and fetch benchmarks use.
#pragma once

#include "scene.hpp"

namespace scoria::bench {

enum class Arrangement {
    /// One binding, with each vertex's attributes side by side.
    Interleaved,
    /// The same, with as many bytes again that the shader does not read.
    Padded,
    /// A binding for each attribute.
    Planar
};

/// Vertices in one buffer, with an attribute of each given format at locations 0, 1, 2 and so on.
class EncodedVertices {
public:
    using Source = std::function<vec4(uint32_t vertex, uint32_t location)>;

    EncodedVertices(const Device& device, const std::vector<VkFormat>& formats, Arrangement arrangement,
                    uint32_t vertexCount, const Source& source);

    const VertexInput& input() const { return input_; }
    uint64_t sizeBytes() const { return buffer_.size(); }
    void bind(VkCommandBuffer commands) const;

private:
    VertexInput input_;
    Buffer buffer_;
    std::vector<VkBuffer> handles_;
    std::vector<VkDeviceSize> offsets_;
};

} // namespace scoria::bench
