#include "jit/stages/geometry/vertex_outputs.hpp"

#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {

using namespace ir;

namespace {

uint32_t storedBytesOf(const ShaderInfo& shader) {
    if (shader.clipDistanceCount + shader.cullDistanceCount > 0) {
        return sizeof(ClipOutputs);
    }
    const bool hasMore = shader.writes(BuiltIn::PointSize) || shader.writes(BuiltIn::Layer) ||
                         shader.writes(BuiltIn::ViewportIndex) || shader.writes(BuiltIn::PrimitiveId);
    return hasMore ? offsetOf(&ClipOutputs::distances) : offsetOf(&ClipOutputs::pointSize);
}

} // namespace

ClipShape::ClipShape(const ShaderInfo& shader)
    : clipDistanceCount(shader.clipDistanceCount), cullDistanceCount(shader.cullDistanceCount),
      storedBytes(storedBytesOf(shader)) {}

VertexOutputs::VertexOutputs(Builder& builder, ClipShape shape, const VaryingPlaces& places)
    : builder_(builder), shape_(shape), places_(places), record_(places.strideBytes / 4, builder.int32(0)) {
    clipOutputs_.fill(builder.float32(0));
}

void VertexOutputs::set(const InterfaceSlot& slot, Value value) {
    if (const uint32_t word = places_.wordOf(slot)) {
        record_[word] = value;
    }
}

void VertexOutputs::set(BuiltIn builtIn, uint32_t component, Value value) {
    if (const uint32_t word = places_.wordOf(builtIn, component)) {
        record_[word] = value;
    }
    const uint32_t distance = component + (builtIn == BuiltIn::CullDistance ? shape_.clipDistanceCount : 0);
    switch (builtIn) {
    case BuiltIn::Position: clipOutput(&ClipOutputs::position, component % 4) = value; break;
    case BuiltIn::PointSize: clipOutput(&ClipOutputs::pointSize) = value; break;
    case BuiltIn::Layer: clipOutput(&ClipOutputs::layer) = value; break;
    case BuiltIn::ViewportIndex: clipOutput(&ClipOutputs::viewportIndex) = value; break;
    case BuiltIn::PrimitiveId: clipOutput(&ClipOutputs::primitiveId) = value; break;
    case BuiltIn::ClipDistance:
    case BuiltIn::CullDistance:
        if (distance < kMaxClipAndCullDistances) {
            clipOutput(&ClipOutputs::distances, distance) = value;
        }
        break;
    default: break;
    }
}

Value VertexOutputs::outcodes(ClipVolume volume, Value insideGuardBand) {
    const auto [x, y, z, w] = Vector4{clipOutputs_[0], clipOutputs_[1], clipOutputs_[2], clipOutputs_[3]};
    Value codes = builder_.int32(0);
    const auto mark = [&](Value condition, Outcode code) { codes = codes | select(condition, uint32_t{code}, 0U); };
    mark(x < -w, kOutsideLeft);
    mark(x > w, kOutsideRight);
    mark(y < -w, kOutsideTop);
    mark(y > w, kOutsideBottom);

    // Each test fails for NaN, which the clipper then drops.
    Value whole = insideGuardBand & (w > 0.0F);
    if (volume.clipsDepth) {
        const Value near = volume.depthNegativeOneToOne ? -w : builder_.float32(0);
        mark(z < near, kOutsideNear);
        mark(z > w, kOutsideFar);
        whole = whole & (z >= near) & (z <= w);
    }
    const uint32_t distances = std::min(shape_.clipDistanceCount + shape_.cullDistanceCount, kMaxClipAndCullDistances);
    for (uint32_t i = 0; i < distances; ++i) {
        whole = whole & (clipOutput(&ClipOutputs::distances, i) >= 0.0F);
    }
    mark(!whole, kNeedsClipping);
    return codes;
}

void VertexOutputs::write(Pointer<VertexOutputWork> work, ClipVolume volume) {
    Builder& b = builder_;
    const Value vertex = b.invocation();
    const Value inverseW = 1.0F / clipOutputs_[3];

    // Clipped primitives share edges with these vertices, so projectVertex() in the clipper must give the same bits.
    const Pointer<ViewportTransform> viewport = work[&VertexOutputWork::viewport];
    std::array<Value, 3> screen;
    for (uint32_t axis = 0; axis < 3; ++axis) {
        screen[axis] = clipOutputs_[axis] * inverseW * viewport[&ViewportTransform::scale][axis].load() +
                       viewport[&ViewportTransform::offset][axis].load();
    }
    const auto insideGuardBand = [](Value at) { return (at >= kGuardBandLow) & (at <= kGuardBandHigh); };
    const Value codes = outcodes(volume, insideGuardBand(screen[0]) & insideGuardBand(screen[1]));

    const Pointer<uint32_t> shared = (work[&VertexOutputWork::sharedOutcodes].follow() + b.lane()).with(kNoFlags);
    shared.store(shared.load() & codes);

    const Value recordOffset = vertex * places_.strideBytes;
    const Value record = work[&VertexOutputWork::recordsOffset].load() + recordOffset;
    const Vector4 screenVertex = {toInt(roundEven(screen[0])), toInt(roundEven(screen[1])), screen[2],
                                  record << ScreenVertex::kRecordShift | codes};
    storeWords(b, (work[&VertexOutputWork::screen].follow() + vertex).address(), screenVertex);

    const uint32_t clipStride = shape_.storedBytes;
    const Address clipOutputs{work[&VertexOutputWork::clipOutputs].load(),
                              b.batch() * (clipStride * kLanes) + b.lane() * 4};
    for (uint32_t word = 0; word < clipStride / 4; ++word) {
        b.store(clipOutputs.plus(int64_t{word} * 4 * kLanes), asInt(clipOutputs_[word]));
    }
    if (!record_.empty()) {
        record_[VaryingLayout::kInverseWWord] = inverseW;
        storeWords(b, {work[&VertexOutputWork::records].load(), recordOffset}, record_);
    }
}

} // namespace scoria::jit
