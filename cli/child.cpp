#include "cli/child.hpp"

#include <cstring>
#include <stdexcept>

namespace scoria::cli {

std::vector<std::string> soleDriverVariables(const std::string& manifest) {
    if (manifest.find(':') != std::string::npos) {
        throw std::runtime_error("the Vulkan loader cannot use " + manifest + ": move it to a path without ':'");
    }
    // Loaders before 1.3.207 know only the second name, and some programs bring their own loader.
    return {"VK_DRIVER_FILES=" + manifest, "VK_ICD_FILENAMES=" + manifest, "VK_ADD_DRIVER_FILES",
            "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"};
}

std::string Exit::text() const {
    return signal != 0 ? "died of signal " + std::to_string(signal) + " (" + strsignal(signal) + ")"
                       : "exited with status " + std::to_string(code);
}

} // namespace scoria::cli
