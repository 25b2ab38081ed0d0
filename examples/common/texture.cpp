#include "common/texture.hpp"

namespace scoria::harness {
namespace {

Picture halve(const Picture& large) {
    Picture small{large.width / 2, large.height / 2, {}};
    for (size_t y = 0; y < small.height; ++y) {
        for (size_t x = 0; x < small.width; ++x) {
            const Rgba8* top = &large.pixels[2 * (y * large.width + x)];
            const Rgba8* bottom = top + large.width;
            Rgba8& mean = small.pixels.emplace_back();
            for (size_t channel = 0; channel < mean.size(); ++channel) {
                mean[channel] = (top[0][channel] + top[1][channel] + bottom[0][channel] + bottom[1][channel] + 2) / 4;
            }
        }
    }
    return small;
}

} // namespace

std::vector<Picture> paintLevels(uint32_t size, const Painter& paint) {
    std::vector<Picture> levels{{size, size, {}}};
    for (uint32_t y = 0; y < size; ++y) {
        for (uint32_t x = 0; x < size; ++x) {
            const vec4 value = paint((vec2(x, y) + 0.5F) / static_cast<float>(size));
            const glm::vec<4, uint8_t> bytes(glm::round(glm::clamp(value, 0.0F, 1.0F) * 255.0F));
            levels[0].pixels.push_back({bytes.r, bytes.g, bytes.b, bytes.a});
        }
    }
    while (levels.back().width > 1) {
        levels.push_back(halve(levels.back()));
    }
    return levels;
}

Image paintTexture(const Device& device, uint32_t size, VkFormat format, const Painter& paint) {
    const std::vector<Picture> levels = paintLevels(size, paint);
    Image texture(device, {{size, size}, format, kTextureUsage, count(levels)});
    for (uint32_t level = 0; level < levels.size(); ++level) {
        texture.upload(Buffer(device, levels[level].pixels), level);
    }
    return texture;
}

} // namespace scoria::harness
