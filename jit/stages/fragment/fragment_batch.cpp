#include "jit/stages/fragment/fragment_batch.hpp"

namespace scoria::jit {

using namespace ir;

TriangleReader::TriangleReader(Pointer<TriangleRecord> binMemory, Value triangle, Flags flags, bool isUniform)
    : isUniform_(isUniform), flags_(flags | kInvariant | kSafe),
      record_((binMemory + (triangle & ((1U << FragmentList::kTriangleBits) - 1))).with(flags_)) {}

Value TriangleReader::vertexWord(uint32_t corner, uint32_t word) const {
    const Address vertex = {record_.address().base, record_[&TriangleRecord::vertices][corner].load()};
    return (Pointer<uint32_t>(vertex, flags_) + word).load();
}

FragmentBatch::FragmentBatch(Builder& irBuilder, const FragmentKey& fragmentKey)
    : builder(irBuilder), key(fragmentKey), uniforms(FragmentRoutine::first(builder)),
      work(FragmentRoutine::second(builder)) {
    const Value word = list()[&FragmentList::pixels][builder.invocation()].load();
    coverage = word >> FragmentWord::kCoverageShift & ((1U << key.samples) - 1);
    tileOffset_ = (word & FragmentWord::kPixelMask) * 4;
    xInTile_ = word >> (FragmentWord::kXShift - kSubpixelBits) & (kTileSize - 1) * kSubpixels;
    yInTile_ = word >> (FragmentWord::kYShift - kSubpixelBits) & (kTileSize - 1) * kSubpixels;
    x = work[&FragmentWork::left].load() + (word >> FragmentWord::kXShift & (kTileSize - 1));
    y = work[&FragmentWork::top].load() + (word >> FragmentWord::kYShift);
    rate = builder.int32(0);
    if (key.isCoarse) {
        const Value coarse = (work[&FragmentWork::coarseWords].follow() + builder.invocation()).load();
        coverage = coarse & CoarseWord::kCoverageMask;
        rate = coarse >> CoarseWord::kRateShift;
    }
}

Value FragmentBatch::forEachPixel(Value covered, FunctionRef<Value(const FragmentBatch&, Value)> body) const {
    if (!key.isCoarse) {
        return body(*this, covered);
    }
    const Variable results = builder.variable(builder.int32(0));
    builder.forRange(0, builder.int32(4), [&](Value pixel) {
        FragmentBatch one = *this;
        one.tileOffset_ = (tileOffset_ & ~15) + pixel * 4;
        one.xInTile_ = (xInTile_ & ~kSubpixels) + (pixel & 1) * kSubpixels;
        one.yInTile_ = (yInTile_ & ~kSubpixels) + (pixel >> 1) * kSubpixels;
        const Value shift = pixel * key.samples;
        results.set(results.get() | body(one, covered >> shift & ((1U << key.samples) - 1)) << shift);
    });
    return results.get();
}

PixelPoint FragmentBatch::fragmentSize() const {
    const auto along = [&](uint32_t bit) {
        return select(notEqual(rate & bit, 0), 2.0F * kSubpixels, 1.0F * kSubpixels);
    };
    return {along(CoarseWord::kIsWide), along(CoarseWord::kIsTall)};
}

PixelPoint FragmentBatch::fragmentCenter() const {
    const PixelPoint size = fragmentSize();
    return key.isCoarse ? PixelPoint{size.x * 0.5F, size.y * 0.5F} : center();
}

PixelPoint FragmentBatch::coveredPoint(Value bit) const {
    const PixelPoint inPixel = samplePoint(bit);
    if (!key.isCoarse) {
        return inPixel;
    }
    const Value pixel = divideUnsigned(bit, key.samples);
    return {inPixel.x + toFloat((pixel & 1) * kSubpixels - (xInTile_ & kSubpixels)),
            inPixel.y + toFloat((pixel >> 1 & 1) * kSubpixels - (yInTile_ & kSubpixels))};
}

Value FragmentBatch::has(uint8_t trait) const {
    return notEqual(list()[&FragmentList::traits][builder.batch()].load() & trait, 0);
}

Address FragmentBatch::asBlock(Address address) const {
    const Value first = list()[&FragmentList::pixels][builder.batch() * kLanes].load() & FragmentWord::kPixelMask;
    return {address.base, (first + builder.lane()) * 4, address.displacement};
}

TriangleReader FragmentBatch::triangles() const {
    return {work[&FragmentWork::binMemory].follow(), list()[&FragmentList::triangles][builder.invocation()].load(),
            key.mixesQuads ? kNoFlags : kQuadSame, false};
}

Value FragmentBatch::hasOneTriangle() const {
    return has(FragmentList::kHasOneTriangle);
}

TriangleReader FragmentBatch::onlyTriangle() const {
    return {work[&FragmentWork::binMemory].follow(), list()[&FragmentList::triangles][builder.batch() * kLanes].load(),
            kNoFlags, true};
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
    const auto along = [&](Value inTile, int32_t FragmentWork::* origin, int32_t TriangleRecord::* corner,
                           Value offset) {
        const Value fromCorner = work[origin].load() * kSubpixels - triangle[corner];
        // These sums are below 2^24, so it makes no difference which of them are taken as integers.
        return offset.id() == center().x.id() ? toFloat(inTile + (fromCorner + kPixelCenter.x))
                                              : toFloat(inTile + fromCorner) + offset;
    };
    return {along(xInTile_, &FragmentWork::left, &TriangleRecord::x0, point.x),
            along(yInTile_, &FragmentWork::top, &TriangleRecord::y0, point.y)};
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
    if (key.isCoarse) {
        return builder.load(Type::I32, address, {.flags = kSafe});
    }
    const Variable word = builder.variable(builder.int32(0));
    builder.ifElse(
        has(FragmentList::kIsBlock),
        [&] { word.set(builder.load(Type::I32, asBlock(address), {.flags = kSafe | kOwned})); },
        [&] { word.set(builder.load(Type::I32, address, {.flags = kQuadRun | kSafe | kOwned})); });
    return word.get();
}

void FragmentBatch::storeTile(Address address, Value word, Value predicate) const {
    if (key.isCoarse) {
        builder.store(address, word, {predicate});
        return;
    }
    builder.ifElse(
        has(FragmentList::kIsBlock), [&] { builder.store(asBlock(address), word, {predicate, kSafe | kOwned}); },
        [&] { builder.store(address, word, {predicate, kQuadRun | kOwned}); });
}

void FragmentBatch::forEachSample(Value only, FunctionRef<void(Value)> body) const {
    if (only.isSet() || key.samples == 1) {
        body(only.isSet() ? only : builder.int32(0));
    } else {
        builder.forRange(0, builder.int32(key.samples), body);
    }
}

} // namespace scoria::jit
