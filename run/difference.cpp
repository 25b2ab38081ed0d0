#include "run/difference.hpp"

#include "common/pixel_distance.hpp"

#include <algorithm>

namespace scoria::run {
namespace {

using harness::Picture;
using harness::Rgba8;
using std::to_string;

constexpr Rgba8 kMagenta = {255, 0, 255, 255};

std::string sizeOf(const Picture& picture) {
    return to_string(picture.width) + "x" + to_string(picture.height);
}

Rgba8 dimmed(const Rgba8& pixel) {
    const auto grey = static_cast<uint8_t>((pixel[0] + pixel[1] + pixel[2]) / 6);
    return {grey, grey, grey, 255};
}

} // namespace

std::optional<Difference> findDifference(const Picture& frame, const Picture& golden) {
    const bool isSameSize = frame.width == golden.width && frame.height == golden.height;
    if (isSameSize && frame.pixels == golden.pixels) {
        return std::nullopt;
    }
    Picture picture = {std::max(frame.width, golden.width), std::max(frame.height, golden.height)};
    picture.pixels.assign(size_t{picture.width} * picture.height, kMagenta);
    size_t differing = 0;
    int largest = 0;
    std::string firstPlace;
    for (size_t y = 0; y < std::min(frame.height, golden.height); ++y) {
        for (size_t x = 0; x < std::min(frame.width, golden.width); ++x) {
            const Rgba8& expected = golden.pixels[y * golden.width + x];
            const int apart = harness::pixelDistance(frame.pixels[y * frame.width + x], expected);
            largest = std::max(largest, apart);
            if (apart == 0) {
                picture.pixels[y * picture.width + x] = dimmed(expected);
            } else if (differing++ == 0) {
                firstPlace = "(" + to_string(x) + ", " + to_string(y) + ")";
            }
        }
    }
    if (!isSameSize) {
        return Difference{"is " + sizeOf(frame) + ", but the golden frame is " + sizeOf(golden), std::move(picture)};
    }
    return Difference{"differs in " + to_string(differing) + " of " + to_string(frame.pixels.size()) +
                          " pixels, first at " + firstPlace + ", by up to " + to_string(largest) + " of 255",
                      std::move(picture)};
}

} // namespace scoria::run
