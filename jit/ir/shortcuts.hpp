// Branches that a whole batch takes or skips together, with no mask and no merging of lanes. They save work that no
// lane needs, so what is skipped must make no difference to a lane that does not need it.
#pragma once

#include "jit/ir/builder.hpp"

#include <span>

namespace scoria::ir {

enum class Need : uint8_t { Common, Rare };

/// Runs `work`, which may assign to `values`, unless `condition` holds in no lane.
void updateIfAny(Value condition, std::span<Vector4> values, FunctionRef<void()> work, Need need = Need::Common);

/// The same, but only the lanes where `condition` holds take the new values.
void replaceWhere(Value condition, std::span<Vector4> values, FunctionRef<void()> work, Need need = Need::Common);

/// The result of `general`, or if `condition` holds in no lane, perhaps that of `special`.
Vector4 chooseIfAny(Value condition, FunctionRef<Vector4()> general, FunctionRef<Vector4()> special);

} // namespace scoria::ir
