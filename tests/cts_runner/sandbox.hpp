// A scratch folder in which a test runs the real scoria-cts on the stand-in deqp-vk, as a user would.
#pragma once

#include "cli/scratch_folder.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/process.hpp"

#include <map>

namespace scoria::cts {

using Words = std::vector<std::string>;
using Statuses = std::map<std::string, std::string>;

struct Outcome {
    int code = 0;
    // Both stdout and stderr.
    std::string output;
};

// Case names go in and come out without "dEQP-VK.".
class Sandbox {
public:
    explicit Sandbox(const Words& cases);

    void write(const std::string& file, std::string_view bytes = "") const;
    std::string read(const std::string& file) const;
    std::string path(const std::string& file) const { return folder_.path() + "/" + file; }

    // `arguments` is split as a shell would.
    Command command(const std::string& arguments) const;
    Outcome execute(const std::string& arguments) const;
    // `scoria-cts run` of all cases, on the driver "first".
    std::string runArguments(const std::string& more, const std::string& output = "out") const;
    Outcome run(const std::string& more = "", const std::string& output = "out") const;
    // What `scoria-cts list` prints. It must succeed.
    Words list(const std::string& arguments) const;

    Statuses statuses(const std::string& output = "out") const;
    // How often the stand-in has done `action` ("run", "list" or "compile") to `name`.
    size_t count(const std::string& action, const std::string& name) const;

private:
    cli::ScratchFolder folder_;
};

Outcome waitFor(Process& process);
// "PREFIX0", "PREFIX1" and so on.
Words numbered(const std::string& prefix, size_t count);

} // namespace scoria::cts
