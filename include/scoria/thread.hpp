// The one way that the driver starts a thread.
#pragma once

#include <functional>
#include <thread>

namespace scoria {

/// The thread runs in the default floating-point mode, and takes no signal that is meant for the application.
/// `name` is a literal of at most 15 characters. Throws std::bad_alloc if the system refuses another thread.
std::thread startThread(const char* name, std::function<void()> body);

} // namespace scoria
