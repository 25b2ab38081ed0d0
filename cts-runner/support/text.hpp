// Splitting text, and quoting it so that it stays text in XML, HTML, CSV, a shell and a terminal.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::cts {

inline constexpr size_t kOutputTailBytes = 2000;

// Removes white space at both ends, including the invisible kinds that come with text copied from a web page.
std::string_view trim(std::string_view text);
std::string_view withoutComment(std::string_view line);
std::vector<std::string_view> split(std::string_view text, char separator);
bool equalsIgnoringCase(std::string_view a, std::string_view b);
std::string lowerCase(std::string_view text);
std::string_view lastBytes(std::string_view text, size_t count);
// The same on every machine.
uint64_t hashText(std::string_view text, uint64_t seed = 0);

// Valid UTF-8 with no control character but tab and newline. Whatever else there was becomes U+FFFD.
std::string printable(std::string_view text);
// A printable line of at most about `maxBytes`.
std::string oneLine(std::string_view text, size_t maxBytes);
// The printable end of what a program wrote, for a message that says why it failed.
std::string outputTail(std::string_view output);
// For element content and quoted attributes, in XML and HTML.
std::string escapeMarkup(std::string_view text);

// A field for one line of CSV, which a spreadsheet will not take for a formula.
std::string csvField(std::string_view text);
// Undoes csvField. The separator is the first comma, semicolon or tab of the line.
std::vector<std::string> csvFields(std::string_view line);

// Splits at white space, honouring quotes and backslashes as a shell does, and expanding nothing.
std::vector<std::string> splitWords(std::string_view command);
std::string shellCommand(std::span<const std::string> words);

} // namespace scoria::cts
