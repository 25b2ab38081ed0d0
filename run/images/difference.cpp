#include "run/images/difference.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace scoria::run {
namespace {

using std::to_string;

constexpr std::string_view kMagenta = {"\xff\x00\xff\xff", 4};
constexpr long double kSteps = 255;

std::string sizeOf(const Samples& samples) {
    return to_string(samples.width) + "x" + to_string(samples.height);
}

/// In steps, or for integers as it is. All NaNs are equal.
long double distance(long double got, long double golden, const Meaning& meaning, uint32_t channel) {
    if (got == golden || (std::isnan(got) && std::isnan(golden))) {
        return 0;
    }
    if (!std::isfinite(got) || !std::isfinite(golden)) {
        return INFINITY;
    }
    const long double one = meaning.isFloat ? std::max(std::abs(golden), 1.0L) : meaning.ones[channel];
    return one == 0 ? std::abs(got - golden) : std::abs(got - golden) * kSteps / one;
}

/// Rounded up to three digits, so that it is enough as a tolerance.
std::string describeSteps(long double steps) {
    const long double unit = std::pow(10.0L, std::floor(std::log10(steps)) - 2);
    std::array<char, 32> text = {};
    std::snprintf(text.data(), text.size(), "%.3Lg", std::ceil(steps / unit - 1e-9L) * unit);
    return text.data();
}

std::string describeDistance(long double largest, bool isInteger) {
    if (std::isinf(largest)) {
        return "with an infinity or a NaN on one side";
    }
    return "by up to " + (isInteger ? to_string(static_cast<uint64_t>(std::min<long double>(largest, UINT64_MAX)))
                                    : describeSteps(largest) + " of 255");
}

char dimGrey(const Samples& golden, size_t pixel, const Meaning& meaning) {
    const uint32_t count = std::min(golden.channelCount, 3U);
    long double sum = 0;
    for (uint32_t channel = 0; channel < count; ++channel) {
        const long double one = meaning.ones[channel] != 0 ? meaning.ones[channel] : kSteps;
        sum += std::fmin(std::fmax(golden.at(pixel, channel) * kSteps / one, 0.0L), kSteps);
    }
    return static_cast<char>(sum / (2 * count));
}

Samples pictureOf(const std::string& mask, uint32_t width, const Samples& golden, const Meaning& meaning) {
    Samples picture = {width, static_cast<uint32_t>(mask.size() / width), 4};
    for (size_t pixel = 0; pixel < mask.size(); ++pixel) {
        if (mask[pixel] != 0) {
            picture.bytes += kMagenta;
        } else {
            picture.bytes.append(3, dimGrey(golden, pixel / width * golden.width + pixel % width, meaning)) += '\xff';
        }
    }
    return picture;
}

} // namespace

std::optional<Difference> findDifference(const Samples& got, const Samples& golden, const Meaning& meaning,
                                         const Tolerance& tolerance, const std::string& noun) {
    const bool isSameSize = got.width == golden.width && got.height == golden.height;
    const bool isSameType = got.type == golden.type && got.sampleBytes == golden.sampleBytes;
    const bool isComparable = got.channelCount == golden.channelCount;
    if (isSameSize && isSameType && got.bytes == golden.bytes) {
        return std::nullopt;
    }
    const uint32_t width = std::max(got.width, golden.width);
    std::string mask(size_t{width} * std::max(got.height, golden.height), 1);
    const bool isInteger = meaning.ones.front() == 0;
    size_t differing = 0;
    long double largest = 0;
    std::string firstPlace;
    for (size_t y = 0; isComparable && y < std::min(got.height, golden.height); ++y) {
        for (size_t x = 0; x < std::min(got.width, golden.width); ++x) {
            const size_t mine = y * got.width + x;
            const size_t theirs = y * golden.width + x;
            const bool isSame = isSameType && got.bytesOf(mine) == golden.bytesOf(theirs);
            long double apart = 0;
            for (uint32_t channel = 0; !isSame && channel < got.channelCount; ++channel) {
                apart = std::max(apart, distance(got.at(mine, channel), golden.at(theirs, channel), meaning, channel));
            }
            largest = std::max(largest, apart);
            if (static_cast<double>(apart) <= (isInteger ? 0 : tolerance.steps)) {
                mask[y * width + x] = 0;
            } else if (differing++ == 0) {
                firstPlace = "(" + to_string(x) + ", " + to_string(y) + ")";
            }
        }
    }
    std::string description;
    if (!isComparable) {
        description = "has " + to_string(got.channelCount) + " channels, but the golden " + noun + " has " +
                      to_string(golden.channelCount);
    } else if (!isSameSize) {
        description = "is " + sizeOf(got) + ", but the golden " + noun + " is " + sizeOf(golden);
    } else if (differing <= tolerance.outlierCount ||
               100 * static_cast<double>(differing) <= tolerance.outlierPercent * static_cast<double>(mask.size())) {
        return std::nullopt;
    } else {
        description =
            std::string(tolerance.steps != 0 && !isInteger ? "differs beyond the tolerance in " : "differs in ") +
            to_string(differing) + " of " + to_string(mask.size()) + " pixels, first at " + firstPlace + ", " +
            describeDistance(largest, isInteger);
    }
    Samples picture = pictureOf(mask, width, golden, meaning);
    return Difference{description, std::move(picture), std::move(mask)};
}

} // namespace scoria::run
