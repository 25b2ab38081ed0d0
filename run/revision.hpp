// The revision of the arithmetic that golden frames were drawn with. It is a number in a file beside them.
#pragma once

#include "scoria/arithmetic.hpp"

#include <filesystem>

namespace scoria::run {

inline constexpr const char* kRevisionFile = "arithmetic.txt";

/// Frames with no such file are of revision 1. Throws if it cannot be read, or names no revision of this release.
Arithmetic readRevision(const std::filesystem::path& goldenFolder);
/// Throws if it cannot.
void writeRevision(const std::filesystem::path& folder, Arithmetic revision);
/// As SCORIA_ARITHMETIC takes it.
std::string numberOf(Arithmetic revision);

} // namespace scoria::run
