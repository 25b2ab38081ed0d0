#include "base/settings/unknown_variables.hpp"

#include "base/settings/log.hpp"

#include <unistd.h>

#include <algorithm>
#include <string>

namespace scoria {
namespace {

constexpr std::string_view kPrefix = "SCORIA_";
/// Scripts use these to say which Scoria to install, and where. CMake's find_package reads two of them.
constexpr std::string_view kInstallWords[] = {"DIR", "HOME", "PATH", "PREFIX", "ROOT", "VERSION"};

/// Whether at most `slips` insertions, deletions, replacements or swaps of neighbours turn one into the other.
bool isWithin(std::string_view a, std::string_view b, int slips) {
    const auto sharedLength = static_cast<size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
    a.remove_prefix(sharedLength);
    b.remove_prefix(sharedLength);
    if (a.empty() || b.empty() || slips == 0) {
        return std::ssize(a) + std::ssize(b) <= slips;
    }
    const bool isSwap = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
    return isWithin(a.substr(1), b, slips - 1) || isWithin(a, b.substr(1), slips - 1) ||
           isWithin(a.substr(1), b.substr(1), slips - 1) || (isSwap && isWithin(a.substr(2), b.substr(2), slips - 1));
}

/// Empty if none is near. `name` is in capitals.
std::string_view nearestName(std::string_view name, std::span<const std::string_view> known) {
    auto found = std::ranges::find_if(known, [&](std::string_view other) { return isWithin(name, other, 1); });
    if (found == known.end() && name.starts_with(kPrefix)) {
        const std::string_view word = name.substr(kPrefix.size());
        found = std::ranges::find_if(known, [&](std::string_view other) {
            other.remove_prefix(kPrefix.size());
            return word.find(other) != std::string_view::npos || (other.size() > 4 && isWithin(word, other, 2));
        });
    }
    return found == known.end() ? "" : *found;
}

void checkName(std::string_view typed, std::span<const std::string_view> known) {
    std::string name(typed);
    std::ranges::transform(name, name.begin(),
                           [](char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; });
    const std::string word = name.starts_with(kPrefix) ? name.substr(kPrefix.size()) : "";
    if (word.starts_with("TEST_") || std::ranges::count(kInstallWords, word) != 0) {
        return;
    }
    std::string advice;
    if (const std::string_view nearest = nearestName(name, known); !nearest.empty()) {
        advice.append("did you mean ").append(nearest).append("?");
    } else if (!word.empty()) {
        for (const std::string_view other : known) {
            advice.append(advice.empty() ? "the settings are " : ", ").append(other);
        }
    }
    if (!advice.empty()) {
        warnOnce("ignoring the variable '" + std::string(typed) + "'; " + advice);
    }
}

} // namespace

void warnOfUnknownVariables(std::span<const std::string_view> known) {
    for (char* const* entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
        const std::string_view text = *entry;
        const std::string_view name = text.substr(0, text.find('='));
        if (text.size() > name.size() + 1 && std::ranges::count(known, name) == 0) {
            checkName(name, known);
        }
    }
}

} // namespace scoria
