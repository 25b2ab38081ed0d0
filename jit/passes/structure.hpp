// How the regions of a function nest, and how long its values live.
#pragma once

#include "jit/ir/op_table.hpp"

namespace scoria::ir {

struct Structure {
    explicit Structure(const Function& function);

    std::vector<Id> parent; ///< The innermost region around each instruction, or kNone. An End is inside its region.
    std::vector<Id> end;    ///< The End of each region.
};

/// For each value and variable, the last instruction at which it is needed: its last use, or the End of a loop that
/// uses it and does not define it.
std::vector<Id> findLastUses(const Function& function, const Structure& structure);

} // namespace scoria::ir
