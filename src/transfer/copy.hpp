// Copies and fills, which keep every bit. Large ones are spread over the workers.
#pragma once

#include "scoria/surface.hpp"

#include <span>

namespace scoria {

class Workers;

void copyBytes(Workers& workers, const std::byte* from, std::span<std::byte> to);
/// Fills the whole words of `to`.
void fillWords(Workers& workers, std::span<std::byte> to, uint32_t word);

/// Copies as much as both surfaces have. Their blocks are of one size.
void copySurface(Workers& workers, const Surface& from, const Surface& to);
/// The value of a depth or stencil plane is the colour's first component.
void clearSurface(Workers& workers, const Surface& surface, const VkClearColorValue& color);

} // namespace scoria
