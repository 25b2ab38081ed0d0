#include "base/settings/setting_text.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace scoria {
namespace {

constexpr std::string_view kSpaces[] = {" ", "\t", "\r", "\n", "\u00a0", "\u200b", "\ufeff"};
constexpr std::pair<std::string_view, std::string_view> kQuotes[] = {
    {"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}};

bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view other) { return isSameWord(word, other); });
}

/// getenv would need a copy of the name that ends in a zero.
std::string_view valueOf(std::string_view name) {
    for (char* const* entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
        if (const std::string_view text = *entry; text.starts_with(name) && text.substr(name.size()).starts_with('=')) {
            return text.substr(name.size() + 1);
        }
    }
    return {};
}

} // namespace

std::string_view unwrapped(std::string_view text) {
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view space : kSpaces) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
        for (const auto& [opening, closing] : kQuotes) {
            if (text.starts_with(opening) && text.substr(opening.size()).ends_with(closing)) {
                text = text.substr(opening.size(), text.size() - opening.size() - closing.size());
            }
        }
    }
    return text;
}

std::string_view settingText(const char* variable) {
    const char* value = std::getenv(variable);
    return unwrapped(value != nullptr ? value : "");
}

bool isSameWord(std::string_view a, std::string_view b) {
    const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return std::ranges::equal(a, b, {}, lower, lower);
}

bool meansOff(std::string_view word) {
    return isAnyOf(word, {"off", "0", "false", "no", "none", "null", "disable", "disabled"});
}

bool meansOn(std::string_view word) {
    return isAnyOf(word, {"on", "1", "true", "yes", "enable", "enabled"});
}

bool meansDefault(std::string_view word) {
    return isAnyOf(word, {"", "auto", "default"});
}

std::optional<ExpandedPath> expandPath(std::string_view path) {
    const std::string_view first = path.substr(0, path.find('/'));
    if (!first.starts_with('~') && !first.starts_with('$')) {
        return ExpandedPath{"", path};
    }
    std::string_view start;
    if (first == "~") {
        start = valueOf("HOME");
    } else if (first.starts_with("${") && first.ends_with('}')) {
        start = valueOf(first.substr(2, first.size() - 3));
    } else if (first.starts_with('$')) {
        start = valueOf(first.substr(1));
    }
    return start.empty() ? std::nullopt : std::optional(ExpandedPath{start, path.substr(first.size())});
}

} // namespace scoria
