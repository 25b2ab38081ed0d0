// Finds the texels around a point in one mip level, and loads them. The two texels of a row come in one load wherever
// they can, since loads are most of a sample's cost.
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
    bool isFixedPoint = false;
    ir::Value nearestLanes;
};

/// Bits 0, 1 and 2 of a tap's number pick its x, y and z. A row is two taps, and its number is theirs without x.
class Footprint {
public:
    /// `rowLead` is added to the position in y, in texels.
    Footprint(const ImageMemory& image, const Sampler& sampler, const SamplePoint& point, const MipLevel& level,
              float rowLead = 0);

    /// Whether taps outside the image take the border colour.
    static bool hasBorder(const Sampler& sampler, const SamplePoint& point);
    /// Whether taps outside a cube's face take the texels of the next.
    static bool crossesFaces(const Sampler& sampler, const SamplePoint& point);

    [[nodiscard]] TexelWords loadFirstTap() const;
    /// Of a cube that crosses faces, both rows must be loaded together.
    [[nodiscard]] std::vector<TexelWords> loadRows(uint32_t firstRow, uint32_t rowCount) const;
    [[nodiscard]] std::vector<TexelWords> loadAll() const;

    /// Only three faces meet at a corner of a cube. The fourth tap there loads the texel diagonally across from it.
    [[nodiscard]] ir::Value isCorner(uint32_t tap) const;
    [[nodiscard]] ir::Value hasCorner() const;

    std::array<AxisTexels, 3> axes;

private:
    [[nodiscard]] ir::Value faceOffset(ir::Value face) const;
    [[nodiscard]] ir::Value rowOffset(uint32_t row) const;
    [[nodiscard]] TexelWords loadTexel(ir::Address address) const;
    /// Appends the two taps of a row, of which the first lies at `first`.
    void loadRow(std::vector<TexelWords>& texels, ir::Address first, uint32_t row) const;
    [[nodiscard]] bool loadsPairs() const;
    /// Whether the rows nearly always lie the same distance apart in every lane.
    [[nodiscard]] bool hasEvenRows() const;
    [[nodiscard]] std::vector<TexelWords> loadEvenRows(uint32_t rowCount) const;
    void loadAcrossEdges(std::vector<TexelWords>& texels) const;

    const ImageMemory& image_;
    const SamplePoint& point_;
    MipLevel level_;
    bool crossesFaces_;
};

} // namespace scoria::jit
