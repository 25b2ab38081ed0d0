// Mipmapped textures painted by a function. Levels are filtered on the host, so every driver samples the same bytes.
#pragma once

#include "common/image.hpp"
#include "common/maths.hpp"
#include "common/picture.hpp"

namespace scoria::harness {

/// Gives the value to store, from 0 to 1, at a place in the unit square.
using Painter = std::function<vec4(vec2 uv)>;

/// Every level of a square texture whose size is a power of two.
std::vector<Picture> paintLevels(uint32_t size, const Painter& paint);

/// `format` has four 8-bit channels. The image is ready to be sampled.
Image paintTexture(const Device& device, uint32_t size, VkFormat format, const Painter& paint);

} // namespace scoria::harness
