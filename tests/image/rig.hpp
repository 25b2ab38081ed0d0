// Runs small routines of the lane IR over arrays, and holds the images that they sample.
#pragma once

#include "jit/image/image_operation.hpp"
#include "jit/ir/builder.hpp"
#include "src/engine/engine.hpp"
#include "src/image/image_plane.hpp"

#include <functional>
#include <random>
#include <vector>

namespace scoria::test {

using Words = std::array<uint32_t, 4>;
using Floats = std::array<float, 4>;

/// Compiles nothing, unless SCORIA_TIER asks for it.
Engine& engine();

/// `body` turns four I32 into up to four 32-bit values. It is also given the address of `context`.
using Body = FunctionRef<ir::Vector4(ir::Builder&, const ir::Vector4&, ir::Value context)>;
std::vector<Words> runOnEach(const std::vector<Words>& inputs, const void* context, Body body);

struct Texture {
    /// Memory is reserved but not touched, so an image may be huge.
    Texture(VkFormat format, const ImageShape& shape);
    Texture(const Texture&) = delete;
    ~Texture();

    /// z is a layer or a slice.
    [[nodiscard]] std::byte* texel(uint32_t level, int x, int y, int z) const;
    void write(uint32_t level, int x, int y, int z, const Floats& color) const;

    ImagePlane plane;
    ImageKey key;
    ImageData data;
    ImageData chroma; ///< The next plane, which follows `data` in memory.
    SamplerKey samplerKey;
    SamplerData sampler = {.maxLod = VK_LOD_CLAMP_NONE};
};

enum class Path : uint8_t { Inlined, General };

/// Makes an operation from the four F32 of an input.
using Describe = std::function<jit::ImageOperation(const ir::Vector4&)>;

std::vector<Floats> sample(const Texture& texture, const std::vector<Floats>& inputs, const Describe& describe,
                           Path path = Path::Inlined);

/// Gives red alone, on the general path. An input's last float picks its texture, and a lane that picks none gives
/// zero.
std::vector<Floats> sampleChosen(std::span<const Texture* const> textures, const std::vector<Floats>& inputs,
                                 const Describe& describe);

} // namespace scoria::test
