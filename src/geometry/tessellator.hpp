// The fixed-function tessellator. Coordinates are multiples of 2^-23, so 1 - x is exact, and an edge is cut at the same
// places from either end.
#pragma once

#include "jit/shader/shader.hpp"
#include "scoria/stage_abi.hpp"

namespace scoria {

class Tessellator {
public:
    /// The most points that one patch can have.
    static constexpr uint32_t kMaxPoints = (kMaxTessellationLevel + 1) * (kMaxTessellationLevel + 1);

    static uint32_t cornersEach(const jit::TessellationModes& modes);

    /// Winding is as for a domain whose origin is at the upper left. A patch that is discarded leaves nothing.
    void run(const jit::TessellationModes& modes, const TessellationLevels& levels, Arithmetic arithmetic);

    [[nodiscard]] std::span<const DomainPoint> points() const { return points_; }
    /// Numbers of points, for one primitive after another.
    [[nodiscard]] std::span<const uint32_t> corners() const { return corners_; }

private:
    /// The points along each side of a ring, with both ends, running from the u axis towards the v axis.
    using Ring = std::array<std::vector<uint32_t>, 4>;

    void cutTriangle(const TessellationLevels& levels);
    void cutQuad(const TessellationLevels& levels);
    void cutIsolines(const TessellationLevels& levels);
    void addTriangleSide(uint32_t side, std::span<const uint32_t> cuts, uint32_t inset);
    void closeRing(uint32_t sideCount);
    void joinRings(uint32_t sideCount);
    uint32_t addPoint(uint32_t u, uint32_t v);
    void addCell(const std::array<uint32_t, 4>& corners, bool cutsAtFirst);
    void addTriangle(uint32_t a, uint32_t b, uint32_t c);

    jit::TessellationModes modes_;
    Arithmetic arithmetic_ = Arithmetic::Revision1;
    TessellationLevels levels_ = {};
    std::vector<DomainPoint> points_;
    std::vector<uint32_t> corners_;
    Ring ring_;
    Ring outerRing_;
};

} // namespace scoria
