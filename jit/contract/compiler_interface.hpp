// What libscoria_compiler.so offers the driver. Both come from one build, which the digest confirms.
#pragma once

#include "jit/passes/lower.hpp"
#include "scoria/target.hpp"

#include <span>

namespace scoria::jit {

struct CompileResult {
    std::vector<std::byte> blob; ///< Empty on failure.
    std::string text;            ///< The assembly if it was asked for, or what went wrong.
};

/// Any number of threads may call these at once.
struct CompilerInterface {
    const char* digest;
    CompileResult (*compile)(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly);
    /// What SPIRV-Tools finds wrong with a module, or an empty string.
    std::string (*validateSpirv)(std::span<const uint32_t> words);
};

inline constexpr const char* kCompilerInterfaceSymbol = "scoriaCompilerInterface";

} // namespace scoria::jit
