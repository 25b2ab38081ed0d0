// The back end's kernels and its tile buffer, with no routine.
#include "base/format/format.hpp"
#include "src/binning/edge.hpp"
#include "src/image/surfaces.hpp"
#include "src/tile/rasterizer.hpp"
#include "src/tile/tile_buffer.hpp"

#include <catch2/catch.hpp>

#include <random>

namespace scoria::test {
namespace {

using Counts = std::vector<uint32_t>;

/// How often each pixel of some rows of the first tile is handed over for shading.
Counts rasterize(Target target, const TriangleRecord& triangle, uint8_t firstRow, uint8_t lastRow) {
    Counts counts(kTilePixels);
    const auto shade = [&](FragmentQueue& queue) {
        for (const uint32_t pixel : std::span(queue.list.pixels, std::exchange(queue.list.count, 0))) {
            counts[pixel & FragmentWord::kPixelMask] +=
                (pixel & FragmentWord::kCoverageMask) >> FragmentWord::kCoverageShift;
        }
    };
    const DepthRange range;
    const FragmentState state = {.way = way::Ordered(), .uniforms = {.depthRanges = &range}};
    FragmentQueue queue = {.state = &state};
    RasterTile tile = {.records = &triangle, .firstRow = firstRow, .lastRow = lastRow, .shade = shade};
    std::array<BinEntry, BinEntry::kLookAhead + 2> list;
    list[0] = {0, 0, 0, kTileSize - 1, kTileSize - 1};
    CHECK(rasterKernels(target).rasterize(tile, list.data(), 0, queue, 0) == &list[1]);
    rasterKernels(target).drain(tile, queue);
    return counts;
}

TriangleRecord randomTriangle(std::mt19937& random) {
    // Half pixels put many samples exactly on an edge.
    const auto place = [&] { return (static_cast<int32_t>(random() % 200) - 36) * kSubpixels / 2; };
    TriangleRecord triangle = {};
    while (int64_t{triangle.dx1} * triangle.dy2 <= int64_t{triangle.dx2} * triangle.dy1) {
        triangle.x0 = place();
        triangle.y0 = place();
        triangle.dx1 = place() - triangle.x0;
        triangle.dy1 = place() - triangle.y0;
        triangle.dx2 = place() - triangle.x0;
        triangle.dy2 = place() - triangle.y0;
    }
    triangle.inverseArea =
        1 / static_cast<float>(int64_t{triangle.dx1} * triangle.dy2 - int64_t{triangle.dx2} * triangle.dy1);
    triangle.flags = random() % 3 == 0 ? TriangleRecord::kParallelogram : 0;
    return triangle;
}

} // namespace

TEST_CASE("The rasterizer covers the pixels that the edge functions give, in any band of rows") {
    const Target target = GENERATE(kPortableTarget, Settings::fromEnvironment().target);
    std::mt19937 random(1);
    uint32_t coveredCount = 0;
    for (int round = 0; round < 120; ++round) {
        const TriangleRecord triangle = randomTriangle(random);
        const auto firstRow = static_cast<uint8_t>(round % 2 == 0 ? 0 : random() % 8 * 8);
        const auto lastRow = static_cast<uint8_t>(round % 2 == 0 ? kTileSize - 1 : firstRow + 7);
        Counts expected(kTilePixels);
        for (int32_t y = firstRow; y <= lastRow; ++y) {
            for (int32_t x = 0; x < static_cast<int32_t>(kTileSize); ++x) {
                const auto isInside = [&](const Edge& edge) {
                    return edge.at(x * kSubpixels + kPixelCenter.x, y * kSubpixels + kPixelCenter.y) >= 0;
                };
                expected[pixelInTile(x, y)] = std::ranges::all_of(edgesOf(triangle), isInside) ? 1 : 0;
                coveredCount += expected[pixelInTile(x, y)];
            }
        }
        REQUIRE(rasterize(target, triangle, firstRow, lastRow) == expected);
    }
    CHECK(coveredCount > kTilePixels);
}

TEST_CASE("A tile stores what it loaded, and nothing outside its pixels") {
    const VkFormat format = GENERATE(VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8B8A8_UNORM,
                                     VK_FORMAT_R32G32_UINT, VK_FORMAT_R32G32B32A32_UINT);
    const PixelBounds pixels = GENERATE(PixelBounds{0, 0, 63, 63}, PixelBounds{4, 8, 19, 15}, PixelBounds{3, 5, 40, 6});
    Surface shape;
    shape.format = format;
    shape.width = shape.height = 2 * kTileSize;
    shape.layers = 1;
    Surface from = withSamples(shape, 4);
    Surface to = from;
    std::vector<std::byte> source(spannedBytes(from));
    std::vector<std::byte> stored(source.size());
    std::vector<std::byte> expected(source.size());
    std::ranges::generate(source, [random = std::mt19937(2)]() mutable { return std::byte(random() | 1); });
    from.address = source.data();
    to.address = stored.data();

    const TileAttachments attachments = {{{.surface = from}}};
    const TilePlace place = {kTileSize, kTileSize, 0, pixels};
    TileBuffer buffer;
    buffer.layOut(attachments);
    buffer.load(0, attachments[0], place, false);
    buffer.store(0, to, place);

    const size_t texelBytes = formatInfo(format).blockBytes;
    for (uint32_t sample = 0; sample < from.samples; ++sample) {
        for (int32_t y = pixels.top; y <= pixels.bottom; ++y) {
            const std::byte* first = from.row(place.top + y, 0, sample) + (place.left + pixels.left) * texelBytes;
            std::copy_n(first, (pixels.right - pixels.left + 1) * texelBytes, &expected[first - source.data()]);
        }
    }
    CHECK((stored == expected));
}

} // namespace scoria::test
