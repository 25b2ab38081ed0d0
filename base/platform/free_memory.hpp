// How much more memory this process may take, which in a container is often far less than the machine has free.
#pragma once

#include <cstdint>
#include <string>

namespace scoria {

/// The least of what the kernel could give without swapping and what each control group has left, or UINT64_MAX if
/// none of them says. `root` is the folder that holds proc/ and sys/.
uint64_t freeMemoryBytes(const std::string& root);

} // namespace scoria
