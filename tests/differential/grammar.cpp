#include "grammar.hpp"

namespace scoria::differential {
namespace {

constexpr int kDeepestStatement = 3;
constexpr int kDeepestExpression = 3;

bool isStatement(char kind) {
    return kind == 'S' || kind == 'L' || kind == 'T';
}

/// Whether a statement holds statements, or an expression holds expressions.
bool recurs(char kind, std::string_view rule) {
    for (size_t at = rule.find('@'); at != std::string_view::npos; at = rule.find('@', at + 1)) {
        if (isStatement(rule[at + 1]) == isStatement(kind)) {
            return true;
        }
    }
    return false;
}

const char* plainestOf(char kind) {
    switch (kind) {
    case 'F': return "f0";
    case 'U': return "u0";
    case 'N': return "Narrow(u0)";
    case 'R': return "Real(f0)";
    case 'I': return "id";
    case 'B': return "true";
    default: return "";
    }
}

} // namespace

void Grammar::add(char kind, const Rules& group, uint32_t weight) {
    Rules leaves;
    Rules branches;
    for (const std::string& rule : group) {
        (recurs(kind, rule) ? branches : leaves).push_back(rule);
    }
    Choices& choices = kinds_[kind];
    choices.leaves.insert(choices.leaves.end(), leaves.empty() ? 0 : weight, leaves);
    choices.branches.insert(choices.branches.end(), branches.empty() ? 0 : weight, branches);
}

std::string Grammar::expand(std::string_view text, int size) {
    budget_ = size;
    return expandText(text, 0, 0);
}

std::string Grammar::expandText(std::string_view text, int nesting, int depth) {
    std::string expanded;
    for (size_t at = 0; at < text.size(); ++at) {
        switch (text[at]) {
        case '#': expanded += "0123"[random_.below(4)]; break;
        case '$': expanded += "xyzw"[random_.below(4)]; break;
        case '@': expanded += expandKind(text[++at], nesting, depth); break;
        default: expanded += text[at];
        }
    }
    return expanded;
}

std::string Grammar::expandKind(char kind, int nesting, int depth) {
    const uint32_t number = pruning_.expansions++;
    // Most statements are of the general kind, wherever they stand.
    if (isStatement(kind) && (!kinds_.contains(kind) || random_.percent(55))) {
        kind = 'S';
    }
    const Choices& choices = kinds_.at(kind);
    const bool mayRecur = isStatement(kind) ? nesting < kDeepestStatement && random_.percent(40)
                                            : depth < kDeepestExpression && random_.percent(85 - 28 * depth);
    const bool branch = --budget_ > 0 && mayRecur && !choices.branches.empty();
    const std::string& rule = random_.pick(random_.pick(branch ? choices.branches : choices.leaves));
    const std::string text =
        isStatement(kind) ? expandText(rule, nesting + 1, 0) + "\n" : "(" + expandText(rule, nesting, depth + 1) + ")";
    return pruning_.leftOut.contains(number) ? plainestOf(kind) : text;
}

} // namespace scoria::differential
