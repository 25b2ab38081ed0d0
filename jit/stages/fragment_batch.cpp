#include "jit/stages/fragment_batch.hpp"

#include <bit>

namespace scoria::jit {

using namespace ir;

TriangleReader::TriangleReader(Value binMemory, Value triangle, Flags flags)
    : binMemory_(binMemory),
      record_((triangle & ((1U << FragmentList::kTriangleBits) - 1)) << std::countr_zero(sizeof(TriangleRecord))),
      flags_(flags | kInvariant | kSafe) {}

Value TriangleReader::load(Value record, size_t member) const {
    return binMemory_.builder().load(Type::I32, {binMemory_, record, static_cast<int64_t>(member)}, {.flags = flags_});
}

Value TriangleReader::integer(size_t member) const {
    return load(record_, member);
}

Value TriangleReader::vertexWord(uint32_t corner, uint32_t word) const {
    return load(integer(offsetof(TriangleRecord, vertices) + corner * sizeof(uint32_t)), word * sizeof(uint32_t));
}

FragmentBatch::FragmentBatch(Builder& irBuilder, const FragmentKey& fragmentKey)
    : builder(irBuilder), key(fragmentKey) {
    const Value word = fromList(offsetof(FragmentList, pixels), builder.invocation() * 4);
    coverage = word >> FragmentList::kCoverageShift;
    tileOffset_ = (word & (kTilePixels - 1)) * 4;
    // The reverse of pixelInTile(). A lane's place in its quad never changes.
    const Value lane = builder.lane();
    x = work(Type::I32, offsetof(FragmentWork, left)) + (lane & 1) + ((word >> 2 & 60) | (word >> 1 & 2));
    y = work(Type::I32, offsetof(FragmentWork, top)) + (lane >> 1 & 1) + ((word >> 6 & 60) | (word >> 2 & 2));
}

Value FragmentBatch::uniform(Type type, size_t member) const {
    return builder.field(type, builder.argument(0), member);
}

Value FragmentBatch::work(Type type, size_t member) const {
    return builder.field(type, builder.argument(1), member);
}

Value FragmentBatch::fromList(size_t member, Value offset, uint8_t bytes) const {
    const Address address{work(Type::I64, offsetof(FragmentWork, list)), offset, static_cast<int64_t>(member)};
    return builder.load(Type::I32, address, {.flags = kInvariant | kSafe, .bytes = bytes});
}

TriangleReader FragmentBatch::triangles() const {
    return {uniform(Type::I64, offsetof(FragmentUniforms, binMemory)),
            fromList(offsetof(FragmentList, triangles), builder.invocation() * 4),
            key.mixesQuads ? kNoFlags : kQuadSame};
}

Value FragmentBatch::hasOneTriangle() const {
    return notEqual(fromList(offsetof(FragmentList, hasOneTriangle), builder.batch(), 1), 0);
}

TriangleReader FragmentBatch::onlyTriangle() const {
    return {uniform(Type::I64, offsetof(FragmentUniforms, binMemory)),
            fromList(offsetof(FragmentList, triangles), builder.batch() * (kLanes * 4)), kNoFlags};
}

PixelPoint FragmentBatch::center() const {
    return {builder.float32(kSubpixels / 2.0F), builder.float32(kSubpixels / 2.0F)};
}

PixelPoint FragmentBatch::samplePoint(Value sample) const {
    const SamplePattern standard = standardPattern(key.samples);
    const Value shift = (sample & (key.samples - 1)) * SamplePattern::kBits;
    const auto along = [&](size_t member, uint32_t standardDigits) {
        const Value digits = key.hasOwnSamplePattern
                                 ? uniform(Type::I32, offsetof(FragmentUniforms, samplePattern) + member)
                                 : builder.int32(standardDigits);
        return toFloat((digits >> shift & (SamplePattern::kSteps - 1)) * SamplePattern::kSubpixelsPerStep);
    };
    return {along(offsetof(SamplePattern, xDigits), standard.xDigits),
            along(offsetof(SamplePattern, yDigits), standard.yDigits)};
}

PixelPoint FragmentBatch::fromFirstCorner(const TriangleReader& triangle, const PixelPoint& point) const {
    return {toFloat(x * kSubpixels - triangle.integer(offsetof(TriangleRecord, x0))) + point.x,
            toFloat(y * kSubpixels - triangle.integer(offsetof(TriangleRecord, y0))) + point.y};
}

Value FragmentBatch::depthAt(const TriangleReader& triangle, const PixelPoint& point) const {
    // The same operations in the same order as the rasterizer's, so that an EQUAL test passes whichever wrote.
    const PixelPoint at = fromFirstCorner(triangle, point);
    return triangle.real(offsetof(TriangleRecord, z0)) + triangle.real(offsetof(TriangleRecord, dzdy)) * at.y +
           triangle.real(offsetof(TriangleRecord, dzdx)) * at.x;
}

Address FragmentBatch::inTile(size_t member, Value plane) const {
    return {work(Type::I64, offsetof(FragmentWork, planes) + member) + convert(plane * kPlaneBytes, Type::I64),
            tileOffset_};
}

Value FragmentBatch::loadTile(Address address) const {
    return builder.load(Type::I32, address, {.flags = kQuadRun | kSafe | kOwned});
}

void FragmentBatch::storeTile(Address address, Value word, Value predicate) const {
    builder.store(address, word, {predicate, kQuadRun | kOwned});
}

void FragmentBatch::forEachSample(Value only, FunctionRef<void(Value)> body) const {
    if (only.isSet() || key.samples == 1) {
        body(only.isSet() ? only : builder.int32(0));
    } else {
        builder.forRange(0, builder.int32(key.samples), body);
    }
}

} // namespace scoria::jit
