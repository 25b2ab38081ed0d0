// Assembles compute shaders around one storage buffer of words, and runs them in the interpreter.
#pragma once

#include "jit/shader/shader.hpp"

#include <catch2/catch.hpp>

namespace scoria::test {

using Words = std::vector<uint32_t>;

struct Assembly {
    /// The blocks of main. They follow its first instructions, which load the invocation's own word into %input.
    /// %word points to that word, and %c0 to %c9 are constants of type %uint.
    std::string main;
    std::string declarations = {}; ///< Types, constants and functions.
    std::string annotations = {};
    std::string preamble = {}; ///< Capabilities and imports.
};

Words assemble(const Assembly& assembly);
std::shared_ptr<const jit::Shader> createShader(const Words& module, const VkSpecializationInfo* specialization = {},
                                                jit::AddressChecker* checker = {});
/// Runs one invocation for each word, and gives the words afterwards.
Words run(const jit::Shader& shader, Words words);
Words run(const Assembly& assembly, Words words);

} // namespace scoria::test
