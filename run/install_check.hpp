// scoria-run --check: loads each part of Scoria, and has a test picture drawn.
#pragma once

namespace scoria::run {

/// Needs the environment to be set. Describes the driver on standard output, or says what is wrong and returns false.
bool checkInstall();

} // namespace scoria::run
