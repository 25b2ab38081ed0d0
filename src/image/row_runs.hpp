// Spreads work on the rows of a surface over the workers.
#pragma once

#include "scoria/function_ref.hpp"
#include "scoria/surface.hpp"

namespace scoria {

class Workers;

/// Consecutive rows of one sample of one layer.
struct RowRun {
    uint32_t layer = 0;
    uint32_t sample = 0;
    uint32_t firstRow = 0;
    uint32_t endRow = 0;
};

/// About as much copying as pays for waking another thread.
inline constexpr size_t kTaskBytes = size_t{256} * 1024;

/// Visits every row once. `rowCostBytes` is how many bytes could be copied in the time that one row takes.
void forEachRowRun(Workers& workers, const Surface& surface, size_t rowCostBytes,
                   FunctionRef<void(const RowRun&)> visit);

} // namespace scoria
