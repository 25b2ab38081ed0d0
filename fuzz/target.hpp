// What each fuzzing target defines, and what they share. A finding is a crash, a sanitizer's report, an exception that
// the code under test does not promise, or a property that fails.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace scoria::fuzz {

using Bytes = std::span<const std::byte>;

/// Says whether the input was accepted, as every seed must be.
bool consume(Bytes input);

/// Aborts unless the property holds.
void expect(bool holds, const char* property);

/// Takes a little-endian number off the front. Missing bytes are zero.
uint32_t takeNumber(Bytes& input, size_t sizeBytes);

/// A private folder that lasts until the process exits.
const std::string& scratchFolder();
void writeScratchFile(const std::string& path, Bytes contents);

} // namespace scoria::fuzz
