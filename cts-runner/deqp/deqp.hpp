// How to start the user's deqp-vk: under which launcher, on which driver, and with which of the user's own options.
#pragma once

#include "cts-runner/support/process.hpp"

namespace scoria::cts {

struct Deqp {
    std::string program;
    std::vector<std::string> launcher;
    // The driver's manifest.
    std::string icd;
    std::vector<std::string> userArguments;

    // Adds each of `arguments` that the user has not given a value of their own.
    Command command(const std::vector<std::string>& arguments) const;
    // A line for a shell that runs one case without the runner.
    std::string repeatCommand(const std::string& caseName) const;
};

// Makes the paths absolute, since deqp-vk runs in its own folder. Throws if one of them cannot work.
Deqp findDeqp(const std::string& program, const std::string& launcher, const std::vector<std::string>& userArguments);

} // namespace scoria::cts
