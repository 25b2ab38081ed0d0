// Expands rules into GLSL. In a rule, # stands for a digit below 4, $ for one of x, y, z and w, and @ with a letter for
// a rule of that kind:
//
//   F  vec4          N  Narrow, a vector of 8, 16 or 64-bit integers     S  a statement
//   U  uvec4         R  Real, a vector of halves or doubles              L  a statement that may leave its loop
//   B  bool          I  uint, an index into a stream                     T  a statement in uniform control flow
//
// A rule is valid whatever its parts expand to. So every expansion is valid, and stays so when parts are left out.
#pragma once

#include "random.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace scoria::differential {

/// Expansions are numbered in the order that they begin. Leaving one out changes no other choice.
struct Pruning {
    std::set<uint32_t> leftOut;
    uint32_t expansions = 0;
};

using Rules = std::vector<std::string>;

class Grammar {
public:
    Grammar(Random& random, Pruning& pruning) : random_(random), pruning_(pruning) {}

    /// A group is chosen by its weight, and then one of its rules.
    void add(char kind, const Rules& group, uint32_t weight = 1);

    /// After about `size` expansions, only rules that end the recursion are chosen.
    std::string expand(std::string_view text, int size);

private:
    struct Choices {
        std::vector<Rules> leaves;
        std::vector<Rules> branches;
    };

    std::string expandText(std::string_view text, int nesting, int depth);
    std::string expandKind(char kind, int nesting, int depth);

    Random& random_;
    Pruning& pruning_;
    std::map<char, Choices> kinds_;
    int budget_ = 0;
};

} // namespace scoria::differential
