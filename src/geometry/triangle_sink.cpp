#include "src/geometry/triangle_sink.hpp"

#include <algorithm>

namespace scoria {

void TriangleSink::begin(const Draw& draw, const TriangleTarget& target) {
    using Kind = TriangleTarget::Kind;
    const PrimitiveState& state = *draw.primitives;
    const ViewportSetup& viewport = state.viewports[target.viewport];
    draw_ = &draw;
    target_ = target;
    uniforms_ = state.setupUniforms;
    uniforms_.scissor = viewport.scissor;
    uniforms_.polygonSlope = target.polygonSlope;
    if (target.kind == Kind::PointOrLine) {
        uniforms_.biasConstant = 0;
        uniforms_.biasSlope = 0;
    }

    const uint32_t flags = draw.fragmentState | target.viewport << TriangleRecord::kViewportShift |
                           (target.samplesAtCenter ? TriangleRecord::kSamplesAtCenter : 0);
    const auto flagsFor = [&](bool areaIsPositive) {
        const bool isPolygon = target.kind == Kind::Polygon;
        const bool front =
            isPolygon ? isFrontFacing(*state.rasterization, areaIsPositive) : target.kind != Kind::BackOutline;
        if (isPolygon && isCulled(*state.rasterization, front)) {
            return SetupUniforms::kCulled;
        }
        return flags | (front ? TriangleRecord::kFrontFacing : 0);
    };
    uniforms_.flagsIfPositive = flagsFor(true);
    uniforms_.flagsIfNegative = flagsFor(false);
}

void TriangleSink::setTarget(const TriangleTarget& target) {
    if (target != target_) {
        flush();
        begin(*draw_, target);
    }
}

void TriangleSink::flush() {
    if (count_ == 0) {
        return;
    }
    std::fill_n(triangles_.data() + count_, kLanes, Triangle{});
    const uint32_t batches = batchesFor(count_);
    const uint32_t offset = allocator_.allocate(sizeof(TriangleRecord) * batches * kLanes);
    const SetupWork work{vertices_.screen.data(), triangles_.data(), allocator_.memory().at<TriangleRecord>(offset),
                         makeRoom(bounds_, count_)};
    draw_->primitives->setup->run(&uniforms_, &work, batches, scratch_);
    allocator_.shrink(offset, sizeof(TriangleRecord) * count_);

    const uint32_t first = offset / sizeof(TriangleRecord);
    for (uint32_t i = 0; i < count_; ++i) {
        if (work.bounds[i].left <= work.bounds[i].right) {
            bins_.add(first + i, work.bounds[i], target_.layer, work.records + i);
        }
    }
    count_ = 0;
}

} // namespace scoria
