// Puts a shader together: random functions around a stage's own `main`, and only the declarations that they use.
#pragma once

#include "grammar.hpp"

namespace scoria::differential {

/// Something that a shader has if the text after it holds `name`.
struct Declaration {
    std::string name;
    std::string text;
    /// Statements for the start of `main`, and for after the random code.
    std::string before;
    std::string after;
};

struct ShaderParts {
    /// Each may use those before it, and all of shader_text.cpp's.
    std::vector<Declaration> declarations;
    /// Layout qualifiers, inputs and outputs, which the shader has in any case.
    std::string interface;
    /// Statements that set `id`, a number for the invocation, and `f0`.
    std::string start;
    /// Rules that end the invocation. They come after all that needs uniform control flow.
    Rules exits;
    /// Statements that write the outputs from `digest`, a uvec4 that depends on every variable. It is expanded.
    std::string finish;
};

/// `size` is about the number of rules that it is made from.
std::string writeShader(Grammar grammar, Random& random, const ShaderParts& parts, int size);

} // namespace scoria::differential
