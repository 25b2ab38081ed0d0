#include "src/image/row_runs.hpp"

#include "src/system/workers.hpp"

#include <algorithm>

namespace scoria {

void forEachRowRun(Workers& workers, const Surface& surface, size_t rowCostBytes,
                   FunctionRef<void(const RowRun&)> visit) {
    const size_t rowCount = size_t{surface.height} * surface.samples * surface.layers;
    if (rowCount == 0 || surface.width == 0) {
        return;
    }
    const size_t rowsPerTask = kTaskBytes / rowCostBytes + 1;
    const auto taskCount = static_cast<uint32_t>((rowCount + rowsPerTask - 1) / rowsPerTask);
    workers.forEach(taskCount, [&](uint32_t task) {
        const size_t end = std::min(rowCount, (task + 1) * rowsPerTask);
        for (size_t row = task * rowsPerTask; row < end;) {
            const auto slice = static_cast<uint32_t>(row / surface.height);
            const auto first = static_cast<uint32_t>(row % surface.height);
            const auto count = static_cast<uint32_t>(std::min<size_t>(end - row, surface.height - first));
            visit({slice / surface.samples, slice % surface.samples, first, first + count});
            row += count;
        }
    });
}

} // namespace scoria
