#include "src/geometry/primitive_processor.hpp"

#include "src/geometry/points_and_lines.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace scoria {

namespace {

using jit::BuiltIn;
using Form = TriangleTarget::Form;

Form formOfPointOrLine(const PrimitiveState& state, bool isLine) {
    const bool isSmooth = isLine && state.rasterization->lineMode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
    return state.makesParallelograms && !isSmooth ? Form::Parallelogram : Form::Triangle;
}

} // namespace

void PrimitiveProcessor::process(const Draw& draw, const PrimitiveList& list) {
    const PrimitiveState& state = *draw.primitives;
    const jit::ShaderInfo& shader = *state.shader;
    sink_.begin(draw, {.layer = list.view});
    const bool targetVaries = shader.writes(BuiltIn::ViewportIndex) || shader.writes(BuiltIn::Layer);
    const bool hasRoutines = list.cornersEach == 3 ? state.rasterization->polygonMode == VK_POLYGON_MODE_FILL
                                                   : static_cast<bool>(state.expand);
    if (hasRoutines && !targetVaries && !state.layout->needsCorners()) {
        processInBatches(state, list);
    } else {
        for (uint32_t i = 0; i < list.count; ++i) {
            processOne(state, list, i);
        }
    }
    sink_.flush();
}

void PrimitiveProcessor::processInBatches(const PrimitiveState& state, const PrimitiveList& list) {
    std::fill_n(list.corners + size_t{list.count} * list.cornersEach, 3 * kLanes, 0);
    const CullWork work{vertices_.screen.data(), list.corners, makeRoom(verdicts_, list.count)};
    state.cull.run(sink_.uniforms(), work, batchesFor(list.count), scratch_);

    const size_t cornersEach = list.cornersEach;
    const TriangleTarget unexpanded{
        .kind = TriangleTarget::Kind::PointOrLine, .form = Form::Unexpanded, .layer = list.view};
    uint32_t inInstance = 0;
    for (uint32_t i = 0; i < list.count; ++i) {
        if (cornersEach < 3 && work.verdicts[i] != Verdict::Clip) {
            sink_.setTarget(unexpanded);
        }
        // Keeps the survivors up to the next one that needs clipping, with no branch on each verdict.
        Triangle* const first = sink_.reserve(list.count - i);
        Triangle* next = first;
        for (; i < list.count && work.verdicts[i] != Verdict::Clip; ++i) {
            std::memcpy(next, list.corners + i * cornersEach, sizeof(Triangle));
            next->primitiveId = list.firstId + inInstance;
            inInstance = inInstance + 1 == list.idPeriod ? 0 : inInstance + 1;
            next += static_cast<size_t>(work.verdicts[i]);
        }
        if (cornersEach == 2 && state.rasterization->provokingVertexLast) {
            for (Triangle& line : std::span(first, next)) {
                std::swap(line.corners[0], line.corners[1]);
            }
        }
        if (state.shader->writes(BuiltIn::PrimitiveId)) {
            for (Triangle& triangle : std::span(first, next)) {
                triangle.primitiveId = clipOutputsOf(vertices_, state, triangle.corners[0]).primitiveId;
            }
        }
        sink_.commit(static_cast<uint32_t>(next - first));
        if (i < list.count) {
            processOne(state, list, i);
            inInstance = (i + 1) % list.idPeriod;
        }
    }
}

void PrimitiveProcessor::processOne(const PrimitiveState& state, const PrimitiveList& list, uint32_t primitive) {
    const jit::ShaderInfo& shader = *state.shader;
    const uint32_t* corners = list.corners + size_t{primitive} * list.cornersEach;
    const bool isLine = list.cornersEach == 2;
    SourcePrimitive source{{corners, list.cornersEach},
                           isLine && state.rasterization->provokingVertexLast ? 1U : 0U,
                           list.firstId + primitive % list.idPeriod};
    if (isLine && !list.continuesPattern(primitive)) {
        stipplePosition_ = 0;
    }

    std::array<ClipOutputs, 3> outputs;
    for (uint32_t i = 0; i < list.cornersEach; ++i) {
        outputs[i] = clipOutputsOf(vertices_, state, corners[i]);
    }
    const ClipOutputs& provoking = outputs[source.provoking];
    TriangleTarget target{
        .kind = TriangleTarget::Kind::PointOrLine, .form = formOfPointOrLine(state, isLine), .layer = list.view};
    if (shader.writes(BuiltIn::ViewportIndex) && provoking.viewportIndex < state.viewports.size()) {
        target.viewport = provoking.viewportIndex;
    }
    if (shader.writes(BuiltIn::Layer) && !state.isMultiview) {
        target.layer = provoking.layer < state.layerCount ? provoking.layer : 0;
    }
    if (shader.writes(BuiltIn::PrimitiveId)) {
        source.id = provoking.primitiveId;
    }

    const ViewportTransform& viewport = state.viewports[target.viewport].transform;
    const std::span<const ClipVertex> clipped =
        clipper_.clip(state, viewport, std::span(outputs).first(list.cornersEach));
    if (clipped.empty()) {
        return;
    }
    PrimitiveEmitter emitter(state, viewport, source, vertices_, allocator_, sink_);
    if (list.cornersEach == 1) {
        sink_.setTarget(target);
        emitPoint(emitter, clipped[0]);
    } else if (isLine) {
        target.samplesAtCenter = linesCoverWholePixels(*state.rasterization);
        sink_.setTarget(target);
        emitLine(emitter, clipped[0], clipped[1], stipplePosition_);
    } else if (state.rasterization->polygonMode == VK_POLYGON_MODE_FILL) {
        emitPolygon(emitter, clipped, target);
    } else {
        emitOutline(emitter, clipped, target);
    }
    sink_.endPolygons();
}

void PrimitiveProcessor::emitPolygon(PrimitiveEmitter& emitter, std::span<const ClipVertex> polygon,
                                     TriangleTarget target) {
    target.kind = TriangleTarget::Kind::Polygon;
    target.form = Form::Triangle;
    sink_.setTarget(target);
    std::array<uint32_t, Clipper::kMaxVertices> corners;
    for (size_t i = 0; i < polygon.size(); ++i) {
        const ScreenPoint point = emitter.project(polygon[i]);
        corners[i] = emitter.addVertex(point.x, point.y, point.z, emitter.recordAt(polygon[i]));
    }
    emitter.addPolygon(std::span(corners).first(polygon.size()));
}

void PrimitiveProcessor::emitOutline(PrimitiveEmitter& emitter, std::span<const ClipVertex> polygon,
                                     TriangleTarget target) {
    const RasterizationState& state = *emitter.state.rasterization;
    // The polygon's normal gives both its facing and its depth slope.
    std::array<double, 3> normal = {};
    for (size_t i = 0; i < polygon.size(); ++i) {
        const ScreenPoint a = emitter.project(polygon[i]);
        const ScreenPoint b = emitter.project(polygon[(i + 1) % polygon.size()]);
        normal[0] += double{a.y} * b.z - double{a.z} * b.y;
        normal[1] += double{a.z} * b.x - double{a.x} * b.z;
        normal[2] += double{a.x} * b.y - double{a.y} * b.x;
    }
    const bool front = normal[2] != 0 && isFrontFacing(state, normal[2] > 0);
    if (isCulled(state, front)) {
        return;
    }
    const bool drawsLines = state.polygonMode == VK_POLYGON_MODE_LINE;
    target.kind = front ? TriangleTarget::Kind::FrontOutline : TriangleTarget::Kind::BackOutline;
    target.form = formOfPointOrLine(emitter.state, drawsLines);
    target.samplesAtCenter = drawsLines && linesCoverWholePixels(state);
    if (state.depthBias.enable) {
        const double rise = std::max(std::abs(normal[0]), std::abs(normal[1])) * kSubpixels;
        target.polygonSlope = normal[2] != 0 ? static_cast<float>(rise / std::abs(normal[2])) : 0.0F;
    }
    sink_.setTarget(target);

    double stipplePosition = 0;
    for (size_t i = 0; i < polygon.size(); ++i) {
        if (drawsLines) {
            emitLine(emitter, polygon[i], polygon[(i + 1) % polygon.size()], stipplePosition);
        } else {
            emitPoint(emitter, polygon[i]);
        }
    }
}

} // namespace scoria
