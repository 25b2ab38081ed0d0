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
Picture readPng(const std::string& path);

} // namespace scoria::harness
