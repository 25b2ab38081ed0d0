// Filters one mip level: finds the texels around a point, loads them, and applies borders, depth comparison and
// weights. The two texels of a row come in one load wherever they can, since loads are most of a sample's cost.
#pragma once

#include "jit/format/texel_codec.hpp"
#include "jit/image/cube_map.hpp"
#include "jit/image/image_memory.hpp"
#include "jit/image/wrapping.hpp"

namespace scoria::jit {

struct Sampler {
    ir::Pointer<SamplerData> data;
    SamplerKey key;
};

/// What all the levels of one sample share.
struct SamplePoint {
    uint32_t axisCount = 2;
    Vector3 coordinate;
    Vector3 offset;
    ir::Value layer; ///< I32 and inside the view, or unset. For a cube, the layer of its first face.
    std::optional<CubeFace> face;
    ir::Value depthReference;
    bool isLinear = false;
    ir::Value nearestLanes;
};

class LevelFilter {
public:
    LevelFilter(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point);

    /// Results are unscaled until they pass through finish().
    [[nodiscard]] ir::Vector4 filter(const MipLevel& level) const;
    /// The same, for a sample of one level alone. Such images are often read at the centres of their rows, and then
    /// this loads one row and not two.
    [[nodiscard]] ir::Vector4 filterAlone(const MipLevel& level) const;
    /// The texels at (0, 0), (1, 0), (0, 1) and (1, 1).
    [[nodiscard]] std::array<ir::Vector4, 4> gather(const MipLevel& level) const;
    /// Applies the sampler's reduction to two results, where `fraction` is the weight of the second.
    [[nodiscard]] ir::Vector4 combine(const ir::Vector4& first, const ir::Vector4& second, ir::Value fraction) const;
    [[nodiscard]] ir::Vector4 finish(const ir::Vector4& unscaled) const;

private:
    using Axes = std::array<AxisTexels, 3>;

    /// Bits 0, 1 and 2 of a texel's place in `texels` pick its x, y and z.
    struct Footprint {
        Axes axes;
        std::vector<TexelWords> texels;
    };

    [[nodiscard]] Footprint load(const MipLevel& level) const;
    [[nodiscard]] bool crossesFaces() const;
    [[nodiscard]] VkSamplerAddressMode addressMode(uint32_t axis) const;
    [[nodiscard]] Axes wrap(const MipLevel& level, float rowTolerance = 0) const;
    [[nodiscard]] ir::Value faceOffset(const MipLevel& level, ir::Value face) const;
    [[nodiscard]] ir::Value rowOffset(const MipLevel& level, const Axes& axes, uint32_t row) const;
    [[nodiscard]] TexelWords loadTexel(ir::Value offset) const;
    [[nodiscard]] std::array<TexelWords, 2> loadPair(ir::Value offset) const;
    [[nodiscard]] std::vector<TexelWords> loadRows(const MipLevel& level, const Axes& axes, uint32_t firstRow,
                                                   uint32_t rowCount) const;
    void loadAcrossEdges(const MipLevel& level, const Axes& axes, std::vector<TexelWords>& texels) const;
    [[nodiscard]] ir::Value borderComponent(uint32_t component, ir::Type type) const;
    [[nodiscard]] ir::Vector4 decodeTap(const TexelWords& words, const Axes& axes, uint32_t tap) const;
    [[nodiscard]] std::vector<ir::Vector4> decode(const Footprint& footprint, uint32_t firstTap = 0) const;
    [[nodiscard]] ir::Vector4 reduce(std::vector<ir::Vector4> texels, const Axes& axes) const;

    const ImageMemory& image_;
    const Sampler& sampler_;
    const SamplePoint& point_;
    bool scalesEachTexel_ = false;
};

/// Runs `replacement`, which assigns to `values`, for the lanes where `condition` holds; the others keep theirs.
/// The code is skipped when no lane needs it.
void replaceWhere(ir::Value condition, std::span<ir::Vector4> values, FunctionRef<void()> replacement);

} // namespace scoria::jit
