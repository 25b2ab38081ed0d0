// The instructions for each operation that computes a value from others, which each back end defines. Those with no
// short sequence, and any new one, call the interpreter's step.
#pragma once

#include "jit/quick/common/basic_values.hpp"
#include "scoria/target.hpp"

namespace scoria::jit::quick {

class Values;

// Each of these says false, and emits nothing that runs, for an instruction that it does not take.
bool selectArithmetic(Values& values, Id id);
bool selectConversion(Values& values, Id id);
bool selectCrossLane(Values& values, Id id);

void callInterpreter(Values& values, Id id, Target target);

} // namespace scoria::jit::quick
