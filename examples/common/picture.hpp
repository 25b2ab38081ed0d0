// Pictures in host memory, and PNG files of them.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace scoria::harness {

using Rgba8 = std::array<uint8_t, 4>;

struct Picture {
    uint32_t width = 0;
    uint32_t height = 0;
    /// Row by row, from the top.
    std::vector<Rgba8> pixels;
};

void writePng(const Picture& picture, const std::string& path);
/// Gives the samples as they are stored, in any form of PNG, rounded to 8 bits. Gamma and colour profiles change
/// nothing. Throws std::runtime_error, with the path and the cause.
Picture readPng(const std::string& path);

} // namespace scoria::harness
