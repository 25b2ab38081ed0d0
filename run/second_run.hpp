// Finds the commands that wrote the pixels of images that did not match. To keep a history is slow, so only a second
// run of the program does, with no input and no output. Its history counts only for an image that comes out the same.
#pragma once

#include "run/golden.hpp"

namespace scoria::run {

/// Explains each verdict that has a difference, or says in it why it cannot. It changes the environment for good.
void explainBySecondRun(const Options& options, const GoldenImages& golden, std::vector<Verdict>& verdicts);

} // namespace scoria::run
