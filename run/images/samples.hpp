// An image of any format as plain numbers, with nothing lost. PNG files hold those of 8-bit colour, and NumPy's .npy
// files hold all others.
#pragma once

#include "base/format/format.hpp"

#include <string>
#include <vector>

namespace scoria::run {

struct Samples {
    /// The letters are NumPy's.
    enum class Type : char { Unsigned = 'u', Signed = 'i', Float = 'f' };

    uint32_t width = 0;
    uint32_t height = 0;
    uint32_t channelCount = 0;
    Type type = Type::Unsigned;
    uint32_t sampleBytes = 1;
    std::string bytes; ///< Row by row, and in each pixel channel by channel.

    static void fields(auto& self, auto& archive) {
        archive(self.width, self.height, self.channelCount, self.type, self.sampleBytes, self.bytes);
    }

    /// It holds every 64-bit integer exactly.
    [[nodiscard]] long double at(size_t pixel, uint32_t channel) const;
    [[nodiscard]] std::string_view bytesOf(size_t pixel) const {
        const size_t pixelBytes = size_t{channelCount} * sampleBytes;
        return std::string_view(bytes).substr(pixel * pixelBytes, pixelBytes);
    }
};

/// What the samples of a format stand for. The default is that of a PNG file.
struct Meaning {
    std::string format;
    std::string channelNames = "RGBA";
    bool isFloat = false;
    /// For each channel, the sample that stands for 1. It is 0 for an integer, which stands for itself.
    std::vector<uint32_t> ones = {255, 255, 255, 255};

    static void fields(auto& self, auto& archive) { archive(self.format, self.channelNames, self.isFloat, self.ones); }
};

/// ".png" or ".npy".
const char* extensionFor(VkFormat format);
Meaning meaningOf(VkFormat format);
/// From rows of texels with no padding. Normalised formats keep their integer codes.
Samples samplesOf(VkFormat format, uint32_t width, uint32_t height, std::string_view texels);

} // namespace scoria::run
