// Copies of a structure, to another and to and from its serialised form.
#pragma once

#include "scoria/vulkan.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace scoria::hierarchy {

/// The driver's UUID, and then one for the layout.
using Version = std::array<uint8_t, 2 * size_t{VK_UUID_SIZE}>;

/// Finds the structure that a nonzero reference in an instance names.
using Resolver = const std::byte* (*)(uint64_t reference);

/// For the four types of query about a structure.
uint64_t propertyOf(const std::byte* structure, VkQueryType type);

// These throw Error if `to` is too small, or the data is no structure of that version.
void copy(const std::byte* from, std::span<std::byte> to);
void serialize(const std::byte* from, std::byte* to, const Version& version);
void deserialize(const std::byte* from, std::span<std::byte> to, const Version& version, Resolver resolve);

} // namespace scoria::hierarchy
