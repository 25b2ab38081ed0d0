#include "src/geometry/tessellator.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

namespace scoria {
namespace {

using jit::Domain;
using jit::Spacing;

constexpr uint32_t kOne = 1 << 23;
/// What an inner level of 1 counts as when another level is higher.
constexpr float kJustOverOne = 1 + 1.0F / 1024;
/// Keeps the points of a very short segment apart.
constexpr uint32_t kShortestSegment = 16;

/// Which segment of the first half of an edge is the short one. Vulkan leaves that open, but GPUs all follow Direct3D:
/// as the level rises, new segments take turns at being born in each gap between those of the last power of two.
uint32_t shortSegmentOf(uint32_t segments) {
    const uint32_t older = segments / 2 - std::min(segments / 2, 1U);
    return older == 0 ? 0 : 2 * (older - std::bit_floor(older)) + 1;
}

/// Where an edge is cut, from 0 to kOne.
class Cuts {
public:
    Cuts(float level, Spacing spacing, Arithmetic arithmetic) {
        const float lowest = spacing == Spacing::FractionalEven ? 2 : 1;
        const float highest = kMaxTessellationLevel - (spacing == Spacing::FractionalOdd ? 1 : 0);
        double clamped = level > lowest ? std::min(level, highest) : lowest;
        segments_ = static_cast<uint32_t>(std::ceil(clamped));
        if (spacing == Spacing::FractionalEven || spacing == Spacing::FractionalOdd) {
            segments_ += (segments_ + (spacing == Spacing::FractionalOdd ? 1 : 0)) % 2;
        } else {
            clamped = segments_;
        }
        at_[segments_] = kOne;
        // Each cut moves from where it lies with two segments fewer to where it lies with all of equal length.
        const double shortfall = (segments_ - clamped) / 2;
        const uint32_t shortSegment = arithmetic == Arithmetic::Revision1 ? 0 : shortSegmentOf(segments_);
        for (uint32_t i = 1; 2 * i <= segments_; ++i) {
            const double withFewer = (i > shortSegment ? i - 1.0 : i) / std::max(segments_ - 2.0, 1.0);
            const double position = withFewer * shortfall + (1 - shortfall) * i / segments_;
            at_[i] = std::max(static_cast<uint32_t>(std::lround(position * kOne)), at_[i - 1] + kShortestSegment);
            at_[i] = std::min(at_[i], 2 * i == segments_ ? kOne / 2 : kOne / 2 - kShortestSegment);
            at_[segments_ - i] = kOne - at_[i];
        }
    }

    [[nodiscard]] uint32_t segments() const { return segments_; }
    [[nodiscard]] uint32_t operator[](uint32_t index) const { return at_[index]; }
    /// All but `skipped` at each end.
    [[nodiscard]] std::span<const uint32_t> within(uint32_t skipped) const {
        return std::span(at_).subspan(skipped, segments_ + 1 - 2 * skipped);
    }

private:
    uint32_t segments_;
    std::array<uint32_t, kMaxTessellationLevel + 1> at_ = {};
};

Cuts innerCuts(float level, Spacing spacing, Arithmetic arithmetic) {
    return {level > 1 ? level : kJustOverOne, spacing, arithmetic};
}

bool areUncut(std::span<const float> levels, Spacing spacing) {
    return spacing != Spacing::FractionalEven && std::ranges::none_of(levels, [](float level) { return level > 1; });
}

bool isDiscarded(Domain domain, const TessellationLevels& levels) {
    const size_t used = domain == Domain::Isolines ? 2 : (domain == Domain::Quads ? 4 : 3);
    return !std::ranges::all_of(std::span(levels.outer).first(used), [](float level) { return level > 0; });
}

} // namespace

uint32_t Tessellator::cornersEach(const jit::TessellationModes& modes) {
    if (modes.makesPoints) {
        return 1;
    }
    return modes.domain == Domain::Isolines ? 2 : 3;
}

void Tessellator::run(const jit::TessellationModes& modes, const TessellationLevels& levels, Arithmetic arithmetic) {
    if (arithmetic == arithmetic_ && std::memcmp(&modes, &modes_, sizeof(modes)) == 0 &&
        levels.outer == levels_.outer && levels.inner == levels_.inner) {
        return;
    }
    modes_ = modes;
    arithmetic_ = arithmetic;
    levels_ = levels;
    points_.clear();
    corners_.clear();
    if (isDiscarded(modes.domain, levels)) {
        return;
    }
    switch (modes.domain) {
    case Domain::Isolines: cutIsolines(levels); break;
    case Domain::Quads: cutQuad(levels); break;
    default: cutTriangle(levels); break;
    }
    if (modes.makesPoints) {
        corners_.resize(points_.size());
        std::iota(corners_.begin(), corners_.end(), 0);
    }
}

void Tessellator::cutTriangle(const TessellationLevels& levels) {
    for (uint32_t side = 0; side < 3; ++side) {
        addTriangleSide(side, Cuts(levels.outer[(side + 1) % 3], modes_.spacing, arithmetic_).within(0), 0);
    }
    closeRing(3);
    const bool isWhole = points_.size() == 3 && areUncut(std::span(levels.inner).first(1), modes_.spacing);
    const Cuts inner = innerCuts(levels.inner[0], modes_.spacing, arithmetic_);
    for (uint32_t depth = 1; !isWhole && 2 * depth <= inner.segments(); ++depth) {
        std::swap(ring_, outerRing_);
        if (2 * depth == inner.segments()) {
            ring_.fill({addPoint(kOne / 3, kOne / 3)});
        } else {
            for (uint32_t side = 0; side < 3; ++side) {
                addTriangleSide(side, inner.within(depth), inner[depth] / 3);
            }
            closeRing(3);
        }
        joinRings(3);
    }
    if (ring_[0].size() == 2) {
        addTriangle(ring_[0][0], ring_[1][0], ring_[2][0]);
    }
}

// Moving straight in from an edge takes equally from the weights of its two ends.
void Tessellator::addTriangleSide(uint32_t side, std::span<const uint32_t> cuts, uint32_t inset) {
    ring_[side].clear();
    for (const uint32_t cut : cuts.first(cuts.size() - 1)) {
        std::array<uint32_t, 3> weights = {}; // Of w, u and v.
        weights[side] = kOne - cut - inset;
        weights[(side + 1) % 3] = cut - inset;
        weights[(side + 2) % 3] = 2 * inset;
        ring_[side].push_back(addPoint(weights[1], weights[2]));
    }
}

void Tessellator::cutQuad(const TessellationLevels& levels) {
    for (uint32_t side = 0; side < 4; ++side) {
        const Cuts cuts(levels.outer[(side + 1) % 4], modes_.spacing, arithmetic_);
        ring_[side].clear();
        for (uint32_t i = 0; i < cuts.segments(); ++i) {
            const std::array<uint32_t, 4> round = {cuts[i], kOne, kOne - cuts[i], 0};
            ring_[side].push_back(addPoint(round[side], round[(side + 3) % 4]));
        }
    }
    closeRing(4);
    if (points_.size() == 4 && areUncut(levels.inner, modes_.spacing)) {
        addCell({0, 1, 2, 3}, false);
        return;
    }
    const Cuts across = innerCuts(levels.inner[0], modes_.spacing, arithmetic_);
    const Cuts down = innerCuts(levels.inner[1], modes_.spacing, arithmetic_);
    const uint32_t columns = across.segments() - 1;
    const uint32_t rows = down.segments() - 1;
    const auto at = [columns, first = static_cast<uint32_t>(points_.size())](uint32_t column, uint32_t row) {
        return first + row * columns + column;
    };
    for (uint32_t row = 0; row < rows; ++row) {
        for (uint32_t column = 0; column < columns; ++column) {
            addPoint(across[column + 1], down[row + 1]);
            if (row > 0 && column > 0) {
                // Diagonals point to the centre, so that the cells form concentric rings.
                const bool rises = (2.0 * column - columns) * (2.0 * row - rows) > 0;
                addCell({at(column - 1, row - 1), at(column, row - 1), at(column, row), at(column - 1, row)}, rises);
            }
        }
    }
    std::swap(ring_, outerRing_);
    ring_.fill({});
    for (uint32_t column = 0; column < columns; ++column) {
        ring_[0].push_back(at(column, 0));
        ring_[2].push_back(at(columns - 1 - column, rows - 1));
    }
    for (uint32_t row = 0; row < rows; ++row) {
        ring_[1].push_back(at(columns - 1, row));
        ring_[3].push_back(at(0, rows - 1 - row));
    }
    joinRings(4);
}

void Tessellator::cutIsolines(const TessellationLevels& levels) {
    const Cuts lines(levels.outer[0], Spacing::Equal, arithmetic_);
    const Cuts along(levels.outer[1], modes_.spacing, arithmetic_);
    for (uint32_t line = 0; line < lines.segments(); ++line) {
        addPoint(0, lines[line]);
        for (uint32_t i = 1; i <= along.segments(); ++i) {
            const uint32_t point = addPoint(along[i], lines[line]);
            corners_.insert(corners_.end(), {point - 1, point});
        }
    }
}

void Tessellator::closeRing(uint32_t sideCount) {
    for (uint32_t side = 0; side < sideCount; ++side) {
        ring_[side].push_back(ring_[(side + 1) % sideCount].front());
    }
}

// Each step takes the segment whose middle comes first, as if the inner side had one more at each end.
void Tessellator::joinRings(uint32_t sideCount) {
    for (uint32_t side = 0; side < sideCount; ++side) {
        const std::vector<uint32_t>& outer = outerRing_[side];
        const std::vector<uint32_t>& inner = ring_[side];
        const size_t outerSegments = outer.size() - 1;
        const size_t innerSegments = inner.size() - 1;
        for (size_t i = 0, j = 0; i < outerSegments || j < innerSegments;) {
            const bool outerIsNext = (2 * i + 1) * (innerSegments + 2) < (2 * j + 3) * outerSegments;
            if (j == innerSegments || (i < outerSegments && outerIsNext)) {
                addTriangle(outer[i], outer[i + 1], inner[j]);
                ++i;
            } else {
                addTriangle(outer[i], inner[j + 1], inner[j]);
                ++j;
            }
        }
    }
}

uint32_t Tessellator::addPoint(uint32_t u, uint32_t v) {
    points_.push_back({static_cast<float>(u) / kOne, static_cast<float>(v) / kOne});
    return static_cast<uint32_t>(points_.size() - 1);
}

void Tessellator::addCell(const std::array<uint32_t, 4>& corners, bool cutsAtFirst) {
    const size_t first = cutsAtFirst ? 0 : 1;
    addTriangle(corners[first], corners[first + 1], corners[first + 2]);
    addTriangle(corners[first], corners[first + 2], corners[(first + 3) % 4]);
}

void Tessellator::addTriangle(uint32_t a, uint32_t b, uint32_t c) {
    corners_.insert(corners_.end(), {a, modes_.isClockwise ? b : c, modes_.isClockwise ? c : b});
}

} // namespace scoria
