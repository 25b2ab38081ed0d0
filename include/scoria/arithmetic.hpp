// The revisions of Scoria's arithmetic. Each gives the same bytes for ever, so whatever would change the low bits of a
// right result belongs in a new one. docs/arithmetic.md says how they differ.
#pragma once

#include <cstdint>

namespace scoria {

enum class Arithmetic : uint8_t { Revision1 = 1, Revision2 = 2 };

inline constexpr Arithmetic kNewestArithmetic = Arithmetic::Revision2;

} // namespace scoria
