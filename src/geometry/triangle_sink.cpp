#include "src/geometry/triangle_sink.hpp"

#include <algorithm>

namespace scoria {

bool TriangleSink::isOverBudget() {
    trianglesSinceLook_ = 0;
    allocator_.memory().charge(bins_.takeAddedBytes());
    return budget_.isExceeded(allocator_.chunk());
}

VertexOutputWork TriangleSink::prepareVertices(const PrimitiveState& state, uint32_t count, uint32_t* sharedOutcodes) {
    const uint32_t chunk = allocator_.chunk();
    const size_t lanes = size_t{batchesFor(count)} * kLanes;
    const size_t bytes = lanes * state.layout->strideBytes;
    if (trianglesSinceLook_ >= kBetweenLooks && isOverBudget()) {
        budget_.makeRoom(chunk, Keep::Nothing);
    }
    while (!allocator_.has(bytes) && !allocator_.refill(bytes, budget_.allowedBytes(chunk))) {
        budget_.makeRoom(chunk, Keep::Nothing);
    }
    const uint32_t records = allocator_.allocate(bytes);
    vertices_.count = count;
    vertices_.shadedCount = count;
    vertices_.recordsOffset = records;
    vertices_.recordsBytes = count * state.layout->strideBytes;
    // What the routine writes for the spare lanes of its last batch is never read.
    allocator_.shrink(records, vertices_.recordsBytes);
    return {makeRoom(vertices_.screen, count), makeRoom(vertices_.clipOutputs, lanes * state.clipOutputsStrideBytes),
            allocator_.memory().at(records),   records,
            state.viewports[0].transform,      sharedOutcodes};
}

void TriangleSink::releaseVertices() {
    // If no triangle record followed them, nothing needs the vertex records.
    if (vertices_.recordsBytes != 0) {
        allocator_.shrink(vertices_.recordsOffset, 0);
    }
}

void TriangleSink::dropAddedVertices() {
    flush();
    vertices_.count = vertices_.shadedCount;
    if (!isOverBudget()) {
        return;
    }
    const BinMemory& memory = allocator_.memory();
    const uint32_t from = vertices_.recordsOffset;
    const std::vector<std::byte> records(memory.at(from), memory.at(from + vertices_.recordsBytes));
    budget_.makeRoom(allocator_.chunk(), Keep::Nothing);
    const uint32_t to = vertices_.recordsOffset = allocator_.allocate(records.size());
    std::ranges::copy(records, memory.at(to));
    for (ScreenVertex& vertex : std::span(vertices_.screen).first(vertices_.count)) {
        vertex.recordAndOutcodes += (to - from) << ScreenVertex::kRecordShift;
    }
}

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
                           (target.samplesAtCenter ? TriangleRecord::kSamplesAtCenter : 0) |
                           (target.form != TriangleTarget::Form::Triangle ? TriangleRecord::kParallelogram : 0);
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
    const SetupWork work{vertices_.screen.data(), vertices_.clipOutputs.data(), triangles_.data(),
                         allocator_.memory().at<TriangleRecord>(offset), makeRoom(bounds_, count_)};
    const PrimitiveState& state = *draw_->primitives;
    (target_.form == TriangleTarget::Form::Unexpanded ? state.expand : state.setup)
        .run(uniforms_, work, batches, scratch_);
    allocator_.shrink(offset, sizeof(TriangleRecord) * count_);

    const uint32_t first = offset / sizeof(TriangleRecord);
    const TriangleRecord* records = work.records;
    for (uint32_t i = 0; i < count_; ++i) {
        const PackedBounds bounds = work.bounds[i];
        if (bounds.left <= bounds.right && bins_.add(first + i, bounds, target_.layer, records + i) && isOverBudget()) {
            budget_.makeRoom(allocator_.chunk(), Keep::Records);
            records = allocator_.memory().at<TriangleRecord>(offset);
            trianglesSinceLook_ = kBetweenLooks;
        }
    }
    trianglesSinceLook_ += count_;
    count_ = 0;
}

} // namespace scoria
