// Runs one seed on the reference device and on others, and says where they differ.
#pragma once

#include "generator.hpp"
#include "machine.hpp"
#include "options.hpp"

namespace scoria::differential {

/// The settings of a device.
struct Path {
    std::string tier;
    std::string isa;
    uint32_t revision = 1; ///< Of the arithmetic.
    bool isReference = false;

    auto operator<=>(const Path&) const = default;
};

struct Verdict {
    Program program;
    Toolchain toolchain;
    /// Empty if the optimiser or the translator gave no valid shader, and so nothing ran.
    std::vector<Module> modules;
    /// Those that were compared with the reference. After a difference, the last is the one that differs.
    std::vector<Path> paths;
    Outputs expected;
    /// Or the error that a device returned. Empty if all is well.
    std::string difference;
};

class Trials {
public:
    explicit Trials(const Options& options);

    [[nodiscard]] const Formats& formats() const { return formats_; }
    Verdict run(uint32_t seed);
    /// Leaves out as much of the shaders as it can, while the same path still differs.
    Verdict reduce(uint32_t seed, Verdict verdict);

private:
    Machine& machine(const Path& path, bool robust);
    Verdict run(uint32_t seed, Pruning& pruning, const std::vector<Path>& paths);
    void compare(Verdict& verdict, uint32_t revision, const std::vector<Path>& paths);

    Options options_;
    std::map<std::pair<Path, bool>, Machine> machines_;
    Formats formats_;
};

/// Where two runs of a program first differ, or nothing.
std::string firstDifference(const Outputs& expected, const Outputs& actual);

/// Whether the results or the first attachment hold many different values, as they do if the shaders did any work.
bool isVaried(const Outputs& outputs);

} // namespace scoria::differential
