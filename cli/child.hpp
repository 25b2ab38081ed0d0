// What the tools that start a Vulkan program share: how to give it one driver, and how to say that it ended.
#pragma once

#include <string>
#include <vector>

namespace scoria::cli {

/// Changes to an environment that leave the loader with this driver alone: "NAME=value" sets, and "NAME" removes.
/// Throws if the loader could not use the path.
std::vector<std::string> soleDriverVariables(const std::string& manifest);

struct Exit {
    int code = 0;
    int signal = 0; ///< Zero unless the program died of one.

    [[nodiscard]] bool succeeded() const { return code == 0 && signal == 0; }
    /// "exited with status 1" or "died of signal 11 (Segmentation fault)".
    [[nodiscard]] std::string text() const;
};

} // namespace scoria::cli
