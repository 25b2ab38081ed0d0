#include "src/geometry/clipper.hpp"

#include <algorithm>
#include <cmath>

namespace scoria {
namespace {

/// Keeps 1/w finite when depth is not clipped.
constexpr double kSmallestW = 1e-30;

bool isCulledByDistance(const jit::ShaderInfo& shader, std::span<const ClipOutputs> corners) {
    const uint32_t end = std::min(shader.clipDistanceCount + shader.cullDistanceCount, kMaxClipAndCullDistances);
    for (uint32_t i = shader.clipDistanceCount; i < end; ++i) {
        if (std::ranges::all_of(corners, [i](const ClipOutputs& corner) { return corner.distances[i] < 0; })) {
            return true;
        }
    }
    return false;
}

} // namespace

ClipVertex ClipVertex::toward(const ClipVertex& other, double t) const {
    ClipVertex result;
    for (size_t i = 0; i < position.size(); ++i) {
        result.position[i] = position[i] + t * (other.position[i] - position[i]);
    }
    for (size_t i = 0; i < weights.size(); ++i) {
        result.weights[i] = weights[i] + t * (other.weights[i] - weights[i]);
    }
    return result;
}

ScreenPoint projectVertex(const ClipVertex& vertex, const ViewportTransform& viewport) {
    // The same operations as VertexOutputs::write(), so that a clipped triangle meets its unclipped neighbours.
    const float inverseW = 1.0F / static_cast<float>(vertex.position[3]);
    const auto along = [&](size_t axis) {
        return static_cast<float>(vertex.position[axis]) * inverseW * viewport.scale[axis] + viewport.offset[axis];
    };
    return {along(0), along(1), along(2), inverseW};
}

std::span<const ClipVertex> Clipper::clip(const PrimitiveState& state, const ViewportTransform& viewport,
                                          std::span<const ClipOutputs> corners) {
    if (isCulledByDistance(*state.shader, corners)) {
        return {};
    }
    count_ = 0;
    for (const ClipOutputs& corner : corners) {
        if (!std::ranges::all_of(corner.position, [](float value) { return std::isfinite(value); })) {
            return {};
        }
        ClipVertex& vertex = vertices_[count_];
        vertex = {{corner.position[0], corner.position[1], corner.position[2], corner.position[3]}};
        vertex.weights[count_++] = 1;
    }

    const bool isPolygon = corners.size() == 3;
    const auto keepAbove = [&](size_t axis, double scale, double timesW) {
        clipTo([=](const ClipVertex& v) { return scale * v.position[axis] + timesW * v.position[3]; }, isPolygon);
    };
    if (state.rasterization->depthClip) {
        keepAbove(2, 1, state.rasterization->depthNegativeOneToOne ? 1 : 0);
        keepAbove(2, -1, 1);
    }
    for (size_t axis = 0; axis < 2; ++axis) {
        if (!isPolygon) {
            keepAbove(axis, 1, 1);
            keepAbove(axis, -1, 1);
        }
        // A viewport may reach past the guard band, and the corners of a line, however wide, must not.
        const double margin = isPolygon ? 0 : kMaxLineWidth * kSubpixels;
        const double roomBelow = double{viewport.offset[axis]} - kGuardBandLow - margin;
        const double roomAbove = kGuardBandHigh - double{viewport.offset[axis]} - margin;
        const double scale = viewport.scale[axis];
        if (isPolygon || std::abs(scale) > std::min(roomBelow, roomAbove)) {
            keepAbove(axis, scale, roomBelow);
            keepAbove(axis, -scale, roomAbove);
        }
    }
    clipTo([](const ClipVertex& vertex) { return vertex.position[3] - kSmallestW; }, isPolygon);
    for (uint32_t i = 0; i < std::min(state.shader->clipDistanceCount, kMaxClipAndCullDistances); ++i) {
        const auto distanceOf = [&](const ClipVertex& vertex) {
            double sum = 0;
            for (size_t corner = 0; corner < corners.size(); ++corner) {
                sum += vertex.weights[corner] * corners[corner].distances[i];
            }
            return sum;
        };
        clipTo(distanceOf, isPolygon);
    }
    return {vertices_.data(), count_ >= corners.size() ? count_ : 0};
}

void Clipper::clipTo(FunctionRef<double(const ClipVertex&)> distanceOf, bool isPolygon) {
    std::array<double, kMaxVertices> distances;
    bool allInside = true;
    for (uint32_t i = 0; i < count_; ++i) {
        distances[i] = distanceOf(vertices_[i]);
        allInside = allInside && distances[i] >= 0;
    }
    if (allInside) {
        return;
    }
    uint32_t keptCount = 0;
    // Rounding can leave a sliver slightly concave, so the room is checked.
    for (uint32_t i = 0; i < count_ && keptCount + 2 <= kMaxVertices; ++i) {
        const uint32_t next = (i + 1) % count_;
        const bool isInside = distances[i] >= 0;
        if (isInside) {
            kept_[keptCount++] = vertices_[i];
        }
        if (isInside != (distances[next] >= 0) && (isPolygon || next != 0)) {
            // Always from the inside out, so that the triangles on both sides of an edge get the same point.
            const uint32_t in = isInside ? i : next;
            const uint32_t out = isInside ? next : i;
            kept_[keptCount++] = vertices_[in].toward(vertices_[out], distances[in] / (distances[in] - distances[out]));
        }
    }
    count_ = keptCount;
    std::copy_n(kept_.begin(), count_, vertices_.begin());
}

} // namespace scoria
