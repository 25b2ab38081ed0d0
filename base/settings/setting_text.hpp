// What the text of a setting means. It may come from a YAML file, a Dockerfile or an env file, where no shell has
// removed its quotes or expanded its "~". The driver and scoria-run share this. Only ExpandedPath::text allocates.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace scoria {

/// Without the white space and the pairs of quotes around it.
std::string_view unwrapped(std::string_view text);
/// The variable's value, unwrapped. Empty if it is not set.
std::string_view settingText(const char* variable);

/// Compares without regard to letter case or to the application's locale.
bool isSameWord(std::string_view a, std::string_view b);
bool meansOff(std::string_view word);
bool meansOn(std::string_view word);
/// Also true of no text.
bool meansDefault(std::string_view word);

struct ExpandedPath {
    std::string_view start;
    std::string_view rest;

    [[nodiscard]] std::string text() const { return std::string(start).append(rest); }
};

/// Expands a first component of "~", "$NAME" or "${NAME}". Gives nothing if that variable is empty, or for "~user".
std::optional<ExpandedPath> expandPath(std::string_view path);
/// What to tell the user when expandPath gives nothing.
inline constexpr std::string_view kCannotExpand = "its start cannot be expanded; write the whole path";

} // namespace scoria
