#include "jit/stages/geometry/triangle_setup.hpp"

#include "jit/stages/routine_parts.hpp"

#include <algorithm>

namespace scoria::jit {
namespace {

using namespace ir;

struct Corner {
    Value x;
    Value y;
    Value z;
    Value recordAndOutcodes;
};

using Corners = std::array<Corner, 3>;

using Uniforms = Pointer<SetupUniforms>;

Corners loadCorners(Pointer<ScreenVertex> screen, Pointer<uint32_t> numbers, uint32_t cornersEach) {
    std::array<Value, 3> vertices;
    for (uint32_t i = 0; i < 3; ++i) {
        vertices[i] = (numbers + std::min(i, cornersEach - 1)).load();
    }
    Corners corners;
    for (uint32_t i = 0; i < 3; ++i) {
        const Pointer<ScreenVertex> vertex = screen + vertices[i];
        corners[i] = {vertex[&ScreenVertex::x].load(), vertex[&ScreenVertex::y].load(),
                      vertex[&ScreenVertex::z].loadWord(), vertex[&ScreenVertex::recordAndOutcodes].load()};
    }
    return corners;
}

/// The pixels, along one axis, that have a sample between the lowest and the highest coordinate.
struct PixelRange {
    Value first;
    Value last;
    Value isScissored;
};

PixelRange pixelRange(Uniforms uniforms, Value p0, Value p1, Value p2, Value isParallelogram,
                      int32_t PixelBounds::* low, int32_t PixelBounds::* high) {
    const Value p3 = select(isParallelogram, p1 + p2 - p0, p0);
    const Value lowest =
        min(min(p0, p3), min(p1, p2)) + (kSubpixels - 1 - uniforms[&SetupUniforms::highestSampleOffset].load());
    // By the top-left rule, a sample on the right or bottom end is outside.
    const Value highest = max(max(p0, p3), max(p1, p2)) - (uniforms[&SetupUniforms::lowestSampleOffset].load() + 1);
    const Value first = shiftRightSigned(lowest, kSubpixelBits);
    const Value last = shiftRightSigned(highest, kSubpixelBits);
    const Value from = uniforms[&SetupUniforms::scissor][low].load();
    const Value to = uniforms[&SetupUniforms::scissor][high].load();
    return {max(first, from), min(last, to), (first < from) | (last > to)};
}

struct Footprint {
    Value area; ///< Twice the signed area, rounded from its exact value.
    Value flags;
    PixelRange x;
    PixelRange y;
    Value mayBeSeen;
};

Footprint footprint(Uniforms uniforms, const Corners& c, Value isParallelogram) {
    const auto exact = [](Value difference) { return convert(difference, Type::F64); };
    Footprint result;
    result.area = convert(
        exact(c[1].x - c[0].x) * exact(c[2].y - c[0].y) - exact(c[2].x - c[0].x) * exact(c[1].y - c[0].y), Type::F32);
    result.flags = select(result.area > 0.0F, uniforms[&SetupUniforms::flagsIfPositive].load(),
                          uniforms[&SetupUniforms::flagsIfNegative].load());
    result.x = pixelRange(uniforms, c[0].x, c[1].x, c[2].x, isParallelogram, &PixelBounds::left, &PixelBounds::right);
    result.y = pixelRange(uniforms, c[0].y, c[1].y, c[2].y, isParallelogram, &PixelBounds::top, &PixelBounds::bottom);
    result.mayBeSeen = notEqual(result.area, 0.0F) & notEqual(result.flags, SetupUniforms::kCulled) &
                       (result.x.first <= result.x.last) & (result.y.first <= result.y.last);
    return result;
}

/// The spec's "Depth Bias Computation".
Value depthBiasOffset(Uniforms uniforms, Value dzdx, Value dzdy, Value largestDepth) {
    const Value polygonSlope = uniforms[&SetupUniforms::polygonSlope].load();
    const Value slope = select(polygonSlope < 0.0F, max(abs(dzdx), abs(dzdy)) * kSubpixels, polygonSlope);
    const Value fixedUnit = uniforms[&SetupUniforms::biasUnit].load();
    const Value unit = select(fixedUnit > 0.0F, fixedUnit, asFloat(asInt(largestDepth) & 0x7F800000) * 0x1p-23F);
    const Value offset =
        slope * uniforms[&SetupUniforms::biasSlope].load() + unit * uniforms[&SetupUniforms::biasConstant].load();
    const Value limit = uniforms[&SetupUniforms::biasClamp].load();
    return select(limit > 0.0F, min(offset, limit), select(limit < 0.0F, max(offset, limit), offset));
}

Corner selectCorner(Value condition, const Corner& ifTrue, const Corner& ifFalse) {
    return {select(condition, ifTrue.x, ifFalse.x), select(condition, ifTrue.y, ifFalse.y),
            select(condition, ifTrue.z, ifFalse.z),
            select(condition, ifTrue.recordAndOutcodes, ifFalse.recordAndOutcodes)};
}

Value smallEdges(Value dx1, Value dy1, Value dx2, Value dy2) {
    const auto excludes = [](Value dx, Value dy, uint32_t bit) {
        return select((dy < 0) | (equal(dy, 0) & (dx > 0)), 0U, bit);
    };
    const Value edges = excludes(dx1, dy1, 1) | excludes(dx2 - dx1, dy2 - dy1, 2) | excludes(-dx2, -dy2, 4);
    const Value isSmall = lessUnsigned(abs(dx1) | abs(dy1) | abs(dx2) | abs(dy2), TriangleRecord::kSmallExtent);
    return select(isSmall, (dx1 * dy2 - dx2 * dy1) << 3 | edges, 0);
}

Value recordOf(const Corner& corner) {
    return (corner.recordAndOutcodes & ~ScreenVertex::kOutcodeMask) >> ScreenVertex::kRecordShift;
}

/// The corner moved by whole subpixels, and kept inside the guard band.
Corner moved(const Corner& corner, Value x, Value y) {
    return {clamp(corner.x + x, kGuardBandLow, kGuardBandHigh), clamp(corner.y + y, kGuardBandLow, kGuardBandHigh),
            corner.z, corner.recordAndOutcodes};
}

Corners squareOfPoint(const Corner& center, Value size) {
    const Value half = toInt(roundEven(clamp(size, 1.0F, kMaxPointSize) * (kSubpixels / 2)));
    return {moved(center, -half, -half), moved(center, half, -half), moved(center, -half, half)};
}

Corners rectangleOfLine(const Corner& from, const Corner& to, Value width) {
    const Value dx = toFloat(to.x - from.x);
    const Value dy = toFloat(to.y - from.y);
    const Value scale = width * (kSubpixels / 2) / sqrt(max(fma(dx, dx, dy * dy), 1.0F));
    const Value x = toInt(roundEven(-dy * scale));
    const Value y = toInt(roundEven(dx * scale));
    return {moved(from, x, y), moved(to, x, y), moved(from, -x, -y)};
}

Value pointSize(Pointer<SetupWork> work, Value vertex, uint32_t strideBytes) {
    Builder& b = work.builder();
    if (strideBytes == 0) {
        return b.float32(1);
    }
    const Value offset = (vertex & ~(kLanes - 1)) * strideBytes + (vertex & (kLanes - 1)) * 4;
    return b.load(Type::F32, {work[&SetupWork::clipOutputs].load(), offset, offsetOf(&ClipOutputs::pointSize) * kLanes},
                  kAlwaysThere);
}

} // namespace

Function generate(const CullKey& key) {
    Builder b("triangle cull");
    const Pointer<CullWork> work = CullRoutine::second(b);
    const Corners c =
        loadCorners(work[&CullWork::screen].follow(),
                    work[&CullWork::corners].follow() + b.invocation() * key.cornersEach, key.cornersEach);
    const Value inAll = c[0].recordAndOutcodes & c[1].recordAndOutcodes & c[2].recordAndOutcodes;
    const Value inAny = c[0].recordAndOutcodes | c[1].recordAndOutcodes | c[2].recordAndOutcodes;

    const auto code = [](Verdict verdict) { return static_cast<uint32_t>(verdict); };
    const bool isTriangle = key.cornersEach == 3;
    const Value mayBeSeen =
        isTriangle ? footprint(CullRoutine::first(b), c, b.boolean(false)).mayBeSeen : b.boolean(true);
    Value verdict = select(mayBeSeen, code(Verdict::Keep), code(Verdict::Drop));
    // The scissor stands in for the sides of the clip volume only where a primitive has no width of its own.
    const uint32_t clipped = isTriangle ? uint32_t{kNeedsClipping} : kNeedsClipping | kOutsideAny;
    verdict = select(notEqual(inAny & clipped, 0), code(Verdict::Clip), verdict);
    verdict = select(notEqual(inAll & uint32_t{kOutsideAny}, 0), code(Verdict::Drop), verdict);
    (work[&CullWork::verdicts].follow() + b.invocation()).store(verdict);
    return b.finish();
}

Function generate(const SetupKey& key) {
    Builder b("triangle set-up");
    const Uniforms uniforms = SetupRoutine::first(b);
    const Pointer<SetupWork> work = SetupRoutine::second(b);
    const Pointer<Triangle> triangle = work[&SetupWork::triangles].follow() + b.invocation();
    const Value primitiveId = triangle[&Triangle::primitiveId].load();
    const Pointer<uint32_t> numbers = triangle[&Triangle::corners][0U];
    Corners c = loadCorners(work[&SetupWork::screen].follow(), numbers, key.cornersEach);
    if (key.cornersEach == 1) {
        c = squareOfPoint(c[0], pointSize(work, numbers.load(), key.clipOutputsStrideBytes));
    } else if (key.cornersEach == 2) {
        c = rectangleOfLine(c[0], c[1], uniforms[&SetupUniforms::lineWidth].load());
    }
    // Neither facing of a parallelogram is culled.
    const Value ifPositive = uniforms[&SetupUniforms::flagsIfPositive].load();
    const Value isParallelogram =
        notEqual(ifPositive & uniforms[&SetupUniforms::flagsIfNegative].load() & TriangleRecord::kParallelogram, 0);
    const Footprint shape = footprint(uniforms, c, isParallelogram);

    const Corner second = selectCorner(shape.area > 0.0F, c[1], c[2]);
    const Corner third = selectCorner(shape.area > 0.0F, c[2], c[1]);
    const Value dx1 = second.x - c[0].x;
    const Value dy1 = second.y - c[0].y;
    const Value dx2 = third.x - c[0].x;
    const Value dy2 = third.y - c[0].y;
    const Value inverseArea = 1.0F / abs(shape.area);

    Value z0 = asFloat(c[0].z);
    const Value dz1 = asFloat(second.z) - z0;
    const Value dz2 = asFloat(third.z) - z0;
    const Value dzdx = (dz1 * toFloat(dy2) - dz2 * toFloat(dy1)) * inverseArea;
    const Value dzdy = (dz2 * toFloat(dx1) - dz1 * toFloat(dx2)) * inverseArea;
    if (key.hasDepthBias) {
        z0 = z0 +
             depthBiasOffset(uniforms, dzdx, dzdy, max(abs(z0), max(abs(asFloat(second.z)), abs(asFloat(third.z)))));
    }

    const Value record[] = {c[0].x,
                            c[0].y,
                            dx1,
                            dy1,
                            dx2,
                            dy2,
                            inverseArea,
                            shape.flags |
                                select(shape.x.isScissored | shape.y.isScissored, TriangleRecord::kIsScissored, 0U),
                            recordOf(c[0]),
                            recordOf(second),
                            recordOf(third),
                            primitiveId,
                            z0,
                            dzdx,
                            dzdy,
                            smallEdges(dx1, dy1, dx2, dy2)};
    static_assert(std::size(record) * 4 == sizeof(TriangleRecord));
    storeWords(b, (work[&SetupWork::records].follow() + b.invocation()).address(), record);

    const Value bounds[] = {select(shape.mayBeSeen, shape.x.first | shape.y.first << 16, 1),
                            select(shape.mayBeSeen, shape.x.last | shape.y.last << 16, 0)};
    storeWords(b, (work[&SetupWork::bounds].follow() + b.invocation()).address(), bounds);
    return b.finish();
}

} // namespace scoria::jit
