// The instructions for each operation that computes a value from others. Those that AVX2 has no short sequence for, and
// any new one, call the interpreter's step.
#pragma once

#include "jit/quick/values.hpp"
#include "scoria/target.hpp"

namespace scoria::jit::quick {

// Each of these says false, and emits nothing that runs, for an instruction that it does not take.
bool selectArithmetic(Values& values, Id id);
bool selectConversion(Values& values, Id id);
bool selectCrossLane(Values& values, Id id);

void callInterpreter(Values& values, Id id, Target target);

/// The lanes of a Bool in one vector, which is zero only if all are.
Vector eitherPart(Values& values, Id id);

} // namespace scoria::jit::quick
