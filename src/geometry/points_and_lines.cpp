#include "src/geometry/points_and_lines.hpp"

#include "scoria/fragment_abi.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace scoria {
namespace {

constexpr double kPixel = kSubpixels;

struct Offset {
    double x = 0;
    double y = 0;
};

/// A line on the screen, and the band around it that is drawn.
struct Band {
    ClipVertex from;
    ClipVertex to;
    ScreenPoint start;
    ScreenPoint finish;
    // The band's ends, as fractions of the line, and the pixels of stipple pattern between them.
    double first = 0;
    double last = 1;
    double lengthPixels = 0;
    Offset oneSide;
    Offset otherSide;
};

float widthOf(const RasterizationState& state) {
    return std::min(state.lineWidth, kMaxLineWidth);
}

void shapeRectangle(Band& band, float width) {
    const double dx = double{band.finish.x} - band.start.x;
    const double dy = double{band.finish.y} - band.start.y;
    const double length = std::sqrt(dx * dx + dy * dy);
    band.lengthPixels = length / kPixel;
    if (length > 0) {
        const double scale = width * kPixel / 2 / length;
        band.oneSide = {-dy * scale, dx * scale};
        band.otherSide = {dy * scale, -dx * scale};
    }
}

/// The edge, along the major axis, of the first pixel whose diamond a line from this point has still to leave.
/// The spec breaks ties by moving the line by (-e, -e²).
double diamondExitEdge(double major, double minor, bool isRising, bool xIsMajor) {
    constexpr double kX = 1.0 / 1024;
    constexpr double kY = kX / 1024;
    major = (std::nearbyint(major) - (xIsMajor ? kX : kY)) / kPixel;
    minor = (std::nearbyint(minor) - (xIsMajor ? kY : kX)) / kPixel;
    const double pixel = std::floor(major);
    const double pastCenter = major - pixel - 0.5;
    const bool isInDiamond = std::abs(pastCenter) + std::abs(minor - std::floor(minor) - 0.5) < 0.5;
    const bool hasLeft = !isInDiamond && (pastCenter > 0) == isRising;
    return (pixel + (hasLeft == isRising ? 1 : 0)) * kPixel;
}

/// A parallelogram between the edges of the first and the last pixel that the diamond-exit rule gives.
void shapeBresenham(Band& band, float width) {
    const bool xIsMajor = std::abs(band.finish.x - band.start.x) >= std::abs(band.finish.y - band.start.y);
    const auto major = [&](const ScreenPoint& point) -> double { return xIsMajor ? point.x : point.y; };
    const auto minor = [&](const ScreenPoint& point) -> double { return xIsMajor ? point.y : point.x; };
    const double extent = major(band.finish) - major(band.start);
    if (extent == 0) {
        return;
    }
    // A wide line is a thin one, moved to the band's lower edge and repeated.
    const double pixels = std::max(1.0, std::round(double{width}));
    const auto edge = [&](const ScreenPoint& point) {
        return diamondExitEdge(major(point), minor(point) - (pixels - 1) * kPixel / 2, extent > 0, xIsMajor);
    };
    band.first = (edge(band.start) - major(band.start)) / extent;
    band.last = (edge(band.finish) - major(band.start)) / extent;
    band.lengthPixels = std::round((band.last - band.first) * std::abs(extent) / kPixel);
    const double half = pixels * kPixel / 2;
    band.oneSide = xIsMajor ? Offset{0, half} : Offset{half, 0};
    band.otherSide = {-band.oneSide.x, -band.oneSide.y};
}

/// The vertex at a fraction of the way along the line on the screen.
ClipVertex vertexAt(const Band& band, double fraction) {
    if (fraction == 0 || fraction == 1) {
        return fraction == 0 ? band.from : band.to;
    }
    const double inverseW = (1 - fraction) * band.start.inverseW + fraction * band.finish.inverseW;
    // Just past the end of a steeply receding line there may be no such point.
    const double t = inverseW > 0 ? fraction * band.finish.inverseW / inverseW : std::clamp(fraction, 0.0, 1.0);
    return band.from.toward(band.to, t);
}

/// A screen vertex to one side of the point at a fraction of the line.
uint32_t addCorner(PrimitiveEmitter& emitter, const Band& band, double fraction, const Offset& side, uint32_t record) {
    const auto along = [&](double from, double to) { return from + fraction * (to - from); };
    return emitter.addVertex(static_cast<float>(along(band.start.x, band.finish.x) + side.x),
                             static_cast<float>(along(band.start.y, band.finish.y) + side.y),
                             static_cast<float>(along(band.start.z, band.finish.z)), record);
}

/// Reaches half a pixel past the rectangle all round, where the fragment routine fades it out. The margins at the ends
/// are quadrilaterals of their own, so that varyings and depth stay within the values that the line has.
void emitSmoothDash(PrimitiveEmitter& emitter, const Band& band, double first, double last) {
    const uint32_t strideBytes = emitter.state.layout->strideBytes;
    const Offset forward{(double{band.finish.x} - band.start.x) / band.lengthPixels,
                         (double{band.finish.y} - band.start.y) / band.lengthPixels};
    const auto halfLength = static_cast<float>((last - first) * band.lengthPixels / 2);
    const float halfWidth = widthOf(*emitter.state.rasterization) / 2;
    const auto corner = [&](bool isLast, float margin, float across) {
        const double fraction = isLast ? last : first;
        const uint32_t record = emitter.newRecordAt(vertexAt(band, fraction), sizeof(SmoothLineWords));
        if (strideBytes != 0) {
            const SmoothLineWords words{{(isLast ? halfLength : -halfLength) + margin, across},
                                        {halfLength, halfWidth}};
            std::memcpy(emitter.words(record + strideBytes), &words, sizeof(words));
        }
        const Offset side{forward.x * margin - forward.y * across, forward.y * margin + forward.x * across};
        return addCorner(emitter, band, fraction, side, record);
    };
    constexpr float kMargins[] = {-0.5F, 0, 0, 0.5F};
    std::array<uint32_t, 4> corners = {};
    for (uint32_t cut = 0; cut < std::size(kMargins); ++cut) {
        corners = {corners[1], corner(cut >= 2, kMargins[cut], halfWidth + 0.5F),
                   corner(cut >= 2, kMargins[cut], -halfWidth - 0.5F), corners[2]};
        if (cut > 0) {
            emitter.addPolygon(corners);
        }
    }
}

void emitDash(PrimitiveEmitter& emitter, const Band& band, double first, double last) {
    if (emitter.state.rasterization->lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT) {
        emitSmoothDash(emitter, band, first, last);
        return;
    }
    std::array<uint32_t, 4> corners;
    for (uint32_t end = 0; end < 2; ++end) {
        const double fraction = end == 0 ? first : last;
        const uint32_t record = emitter.recordAt(vertexAt(band, fraction));
        corners[end] = addCorner(emitter, band, fraction, band.oneSide, record);
        corners[3 - end] = addCorner(emitter, band, fraction, band.otherSide, record);
    }
    emitter.addParallelogram(corners);
}

/// Rounds as the set-up routine does, so that a line covers the same pixels whichever of the two expands it.
void emitPlainLine(PrimitiveEmitter& emitter, const Band& band) {
    const float x[] = {std::nearbyint(band.start.x), std::nearbyint(band.finish.x)};
    const float y[] = {std::nearbyint(band.start.y), std::nearbyint(band.finish.y)};
    const float dx = x[1] - x[0];
    const float dy = y[1] - y[0];
    const float scale = widthOf(*emitter.state.rasterization) * (kSubpixels / 2.0F) /
                        std::sqrt(std::max(std::fma(dx, dx, dy * dy), 1.0F));
    const float sideX = std::nearbyint(-dy * scale);
    const float sideY = std::nearbyint(dx * scale);
    std::array<uint32_t, 4> corners;
    for (uint32_t end = 0; end < 2; ++end) {
        const uint32_t record = emitter.recordAt(end == 0 ? band.from : band.to);
        const float z = end == 0 ? band.start.z : band.finish.z;
        corners[end] = emitter.addVertex(x[end] + sideX, y[end] + sideY, z, record);
        corners[3 - end] = emitter.addVertex(x[end] - sideX, y[end] - sideY, z, record);
    }
    emitter.addParallelogram(corners);
}

void emitStippled(PrimitiveEmitter& emitter, const Band& band, double position) {
    const RasterizationState& state = *emitter.state.rasterization;
    const double bitPixels = std::max(1U, state.lineStippleFactor);
    const auto isOn = [&](uint64_t bit) { return (state.lineStipplePattern >> bit % 16 & 1) != 0; };
    const auto fractionAt = [&](uint64_t bit) {
        const double share = (static_cast<double>(bit) * bitPixels - position) / band.lengthPixels;
        return band.first + std::clamp(share, 0.0, 1.0) * (band.last - band.first);
    };
    const auto end = static_cast<uint64_t>(std::ceil((position + band.lengthPixels) / bitPixels));
    // Without a change in the pattern, walking it would take long and never come to a look at the time limit.
    const auto pattern = static_cast<uint16_t>(state.lineStipplePattern);
    if (pattern == 0) {
        return;
    }
    for (auto bit = static_cast<uint64_t>(position / bitPixels); bit < end; ++bit) {
        const uint64_t first = bit;
        bit = pattern == UINT16_MAX ? end : bit;
        while (bit < end && isOn(bit)) {
            ++bit;
        }
        if (bit != first) {
            emitDash(emitter, band, fractionAt(first), fractionAt(bit));
            emitter.endPolygons();
        }
    }
}

} // namespace

void emitPoint(PrimitiveEmitter& emitter, const ClipVertex& vertex) {
    const ScreenPoint center = emitter.project(vertex);
    const float exactSize = emitter.pointSize(vertex) * kSubpixels;
    const float size =
        emitter.state.expand ? 2 * std::nearbyint(exactSize / 2) : exactSize; // As the set-up routine rounds.
    // The fragment routine finds the coordinates of a parallelogram by itself.
    const uint32_t coordinateWord =
        emitter.state.makesParallelograms ? 0 : emitter.state.layout->wordOf(jit::BuiltIn::PointCoord, 0);
    const uint32_t sharedRecord = coordinateWord == 0 ? emitter.recordAt(vertex) : 0;

    constexpr float kCoordinates[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    std::array<uint32_t, 4> corners;
    for (uint32_t i = 0; i < 4; ++i) {
        const auto [s, t] = kCoordinates[i];
        uint32_t record = sharedRecord;
        if (coordinateWord != 0) {
            record = emitter.newRecordAt(vertex);
            std::ranges::copy(kCoordinates[i], emitter.words(record) + coordinateWord);
        }
        corners[i] = emitter.addVertex(std::nearbyint(center.x) + (s - 0.5F) * size,
                                       std::nearbyint(center.y) + (t - 0.5F) * size, center.z, record);
    }
    emitter.addParallelogram(corners);
}

void emitLine(PrimitiveEmitter& emitter, const ClipVertex& from, const ClipVertex& to, double& stipplePosition) {
    const RasterizationState& state = *emitter.state.rasterization;
    Band band{from, to, emitter.project(from), emitter.project(to)};
    if (state.lineMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT) {
        shapeBresenham(band, widthOf(state));
    } else {
        shapeRectangle(band, widthOf(state));
    }
    // Only a viewport beyond the device's limits makes a line longer than this.
    if (!(band.lengthPixels > 0 && band.lengthPixels < 8.0 * kMaxImageExtent)) {
        return;
    }
    if (state.lineStipple) {
        emitStippled(emitter, band, stipplePosition);
        stipplePosition += band.lengthPixels;
    } else if (emitter.state.expand) {
        emitPlainLine(emitter, band);
    } else {
        emitDash(emitter, band, band.first, band.last);
    }
}

} // namespace scoria
