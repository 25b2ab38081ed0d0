// Reads vertex attributes from the bound buffers, inside the vertex routine. Code depends on formats and rates alone;
// addresses, offsets, strides and divisors come from a VertexWork. An attribute that does not lie wholly inside its
// range reads as zero, with missing G, B and A filled with (0, 0, 1), and its memory is never touched.
#pragma once

#include "jit/ir/pointer.hpp"
#include "jit/shader/shader.hpp"
#include "scoria/geometry_abi.hpp"

namespace scoria::jit {

enum class ElementRate : uint16_t { Vertex, Instance, DividedInstance };

struct AttributeKey {
    VkFormat format = VK_FORMAT_UNDEFINED; ///< Undefined where no attribute starts at this location.
    ElementRate rate = ElementRate::Vertex;
    uint16_t isHuge = 0; ///< Whether byte offsets may need more than 31 bits.
};

/// By location.
using VertexFetchKey = std::array<AttributeKey, kMaxVertexAttributes>;

class VertexFetch {
public:
    /// Fetches the attributes of `key` for the active lanes, as the `inputs` of a shader.
    VertexFetch(const VertexFetchKey& key, std::span<const InterfaceSlot> inputs, ir::Pointer<VertexWork> work);

    [[nodiscard]] ir::Value vertexIndex() const { return vertexIndex_; }
    /// Counted from the draw's first.
    [[nodiscard]] ir::Value instance() const { return instance_; }
    [[nodiscard]] ir::Value input(const InterfaceSlot& slot) const;

private:
    void decode(uint32_t location, VkFormat format, std::span<const ir::Value> words);

    ir::Builder& builder_;
    ir::Value vertexIndex_;
    ir::Value instance_;
    std::array<ir::Vector4, kMaxVertexAttributes + 1> locations_ = {};
};

} // namespace scoria::jit
