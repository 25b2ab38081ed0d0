// The ways from a program's GLSL to SPIR-V. Every device that runs a seed gets the same modules.
#pragma once

#include "program.hpp"

namespace scoria::differential {

using Module = std::vector<uint32_t>;

struct Toolchain {
    /// Of SPIR-V 1.
    uint32_t minorVersion = 5;
    /// As spirv-opt -O does.
    bool optimize = false;
    /// If set, a shell command that gets two more arguments: the stage, as comp, vert or frag, and a SPIR-V file to
    /// rewrite.
    std::string translator;
};

/// One module for each shader, or nothing if the optimiser or the translator fails or makes an invalid one.
std::optional<std::vector<Module>> compile(const Program& program, const Toolchain& toolchain);

/// What spirv-val finds wrong, or nothing.
std::string faultsOf(const Module& module);
std::string disassemble(const Module& module);

} // namespace scoria::differential
