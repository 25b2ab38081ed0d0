#include "jit/stages/fragment/fragment_batch.hpp"

namespace scoria::jit {

using namespace ir;

TriangleReader::TriangleReader(Pointer<TriangleRecord> binMemory, Value triangle, Flags flags)
    : flags_(flags | kInvariant | kSafe),
      record_((binMemory + (triangle & ((1U << FragmentList::kTriangleBits) - 1))).with(flags_)) {}

Value TriangleReader::vertexWord(uint32_t corner, uint32_t word) const {
    const Address vertex = {record_.address().base, record_[&TriangleRecord::vertices][corner].load()};
    return (Pointer<uint32_t>(vertex, flags_) + word).load();
}

FragmentBatch::FragmentBatch(Builder& irBuilder, const FragmentKey& fragmentKey)
    : builder(irBuilder), key(fragmentKey), uniforms(FragmentRoutine::first(builder)),
      work(FragmentRoutine::second(builder)) {
    const Value word = list()[&FragmentList::pixels][builder.invocation()].load();
    coverage = word >> FragmentList::kCoverageShift;
    tileOffset_ = (word & (kTilePixels - 1)) * 4;
    // The reverse of pixelInTile(). A lane's place in its quad never changes.
    const Value lane = builder.lane();
    x = work[&FragmentWork::left].load() + (lane & 1) + ((word >> 2 & 60) | (word >> 1 & 2));
    y = work[&FragmentWork::top].load() + (lane >> 1 & 1) + ((word >> 6 & 60) | (word >> 2 & 2));
}

TriangleReader FragmentBatch::triangles() const {
    return {work[&FragmentWork::binMemory].follow(), list()[&FragmentList::triangles][builder.invocation()].load(),
            key.mixesQuads ? kNoFlags : kQuadSame};
}

Value FragmentBatch::hasOneTriangle() const {
    return notEqual(list()[&FragmentList::hasOneTriangle][builder.batch()].load(), 0);
}

TriangleReader FragmentBatch::onlyTriangle() const {
    return {work[&FragmentWork::binMemory].follow(), list()[&FragmentList::triangles][builder.batch() * kLanes].load(),
            kNoFlags};
}

PixelPoint FragmentBatch::center() const {
    return {builder.float32(kSubpixels / 2.0F), builder.float32(kSubpixels / 2.0F)};
}

PixelPoint FragmentBatch::samplePoint(Value sample) const {
    const SamplePattern standard = standardPattern(key.samples);
    const Value shift = (sample & (key.samples - 1)) * SamplePattern::kBits;
    const auto along = [&](uint32_t SamplePattern::* digitsOf) {
        const Value digits = key.hasOwnSamplePattern ? uniforms[&FragmentUniforms::samplePattern][digitsOf].load()
                                                     : builder.int32(standard.*digitsOf);
        return toFloat((digits >> shift & (SamplePattern::kSteps - 1)) * SamplePattern::kSubpixelsPerStep);
    };
    return {along(&SamplePattern::xDigits), along(&SamplePattern::yDigits)};
}

PixelPoint FragmentBatch::fromFirstCorner(const TriangleReader& triangle, const PixelPoint& point) const {
    return {toFloat(x * kSubpixels - triangle[&TriangleRecord::x0]) + point.x,
            toFloat(y * kSubpixels - triangle[&TriangleRecord::y0]) + point.y};
}

Value FragmentBatch::depthAt(const TriangleReader& triangle, const PixelPoint& point) const {
    // The same operations in the same order as the rasterizer's, so that an EQUAL test passes whichever wrote.
    const PixelPoint at = fromFirstCorner(triangle, point);
    return triangle[&TriangleRecord::z0] + triangle[&TriangleRecord::dzdy] * at.y +
           triangle[&TriangleRecord::dzdx] * at.x;
}

Address FragmentBatch::inTile(Pointer<uint32_t*> planes, Value plane) const {
    return {planes.load() + convert(plane * kPlaneBytes, Type::I64), tileOffset_};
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
