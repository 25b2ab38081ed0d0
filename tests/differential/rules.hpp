// The families of rules that shaders are made from. Each seed takes only some, so that it uses those often.
// Rules read and write the variables f0 to f3 and u0 to u3, and may read `i`, the counter of the nearest loop.
// shader_text.cpp declares all else that they name.
#pragma once

#include "grammar.hpp"

namespace scoria::differential {

/// Arithmetic that invites fusing and folding, and control flow. Every shader has these.
void addCoreRules(Grammar& grammar);
void addFallThroughRules(Grammar& grammar);
void addMathRules(Grammar& grammar);
void addBitRules(Grammar& grammar);
void addTwoResultRules(Grammar& grammar);
/// These two need Narrow and Real to be defined.
void addNarrowRules(Grammar& grammar);
void addRealRules(Grammar& grammar);
void addArrayRules(Grammar& grammar);
/// Indices past the end of a buffer, for a robust device.
void addStrayRules(Grammar& grammar);

/// Loads that would fault, and loops that would never end, in any lane that the shader does not send there.
void addGuardedRules(Grammar& grammar);
/// The same for `link`, an input that is sound in each vertex that the draw names, and poison in the others.
void addLinkRules(Grammar& grammar);

/// Atomics whose result depends neither on their order nor on how often an invocation runs.
void addIdempotentAtomicRules(Grammar& grammar);
/// Those that depend only on the latter.
void addCountingAtomicRules(Grammar& grammar);
/// Likewise, on floats and 64-bit integers and by loops of swaps. Those need `isHelper`, as what a helper invocation
/// gets from an atomic is undefined.
void addWideAtomicRules(Grammar& grammar);
/// Subgroup operations whose results do not depend on which invocations share a subgroup, for vertex shaders.
void addLoneSubgroupRules(Grammar& grammar);

/// Loads from `stream`, at the many patterns of addresses that compiled code treats specially. Each is below 4 × id
/// + 40. With `narrow`, of bytes and halves too.
void addStreamRules(Grammar& grammar, bool narrow);

// For compute shaders, where each invocation owns eight words of a buffer.
void addOwnMemoryRules(Grammar& grammar);
void addAliasRules(Grammar& grammar);
void addSharedMemoryRules(Grammar& grammar);
/// Needs that buffer to be coherent.
void addNeighbourRules(Grammar& grammar);
void addSubgroupRules(Grammar& grammar);

// For fragment shaders.
void addDerivativeRules(Grammar& grammar);
void addQuadRules(Grammar& grammar);

} // namespace scoria::differential
