#include "cts-runner/support/text.hpp"

#include "cts-runner/support/error.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <strings.h>
#include <xxhash.h>

namespace scoria::cts {
namespace {

constexpr std::array<std::string_view, 9> kSpaces = {" ", "\t", "\r", "\n", "\f", "\x1a", "\u00a0", "\u200b", "\ufeff"};
constexpr std::string_view kFormulaGuarded = "=+-@'";

// The length of the character that starts `text`, or 0 if it is malformed, a control character or barred from XML.
size_t printableLength(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) {
        return (lead >= 0x20 && lead != 0x7f) || lead == '\t' || lead == '\n' ? 1 : 0;
    }
    const size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead >= 0xf8 || text.size() < length) {
        return 0;
    }
    uint32_t code = lead & (0x7fU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        if ((byte & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (byte & 0x3f);
    }
    constexpr std::array<uint32_t, 3> kSmallest = {0xa0, 0x800, 0x10000};
    const bool barred = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return code >= kSmallest[length - 2] && !barred ? length : 0;
}

std::string quoted(std::string_view text, char quote, std::string_view escapedQuote) {
    std::string result(1, quote);
    for (const char& c : text) {
        result += c == quote ? escapedQuote : std::string_view(&c, 1);
    }
    return result + quote;
}

} // namespace

std::string_view trim(std::string_view text) {
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view space : kSpaces) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
    }
    return text;
}

std::string_view withoutComment(std::string_view line) {
    return trim(line.substr(0, line.find('#')));
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (size_t start = 0; start <= text.size();) {
        const size_t end = std::min(text.find(separator, start), text.size());
        parts.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return parts;
}

bool equalsIgnoringCase(std::string_view a, std::string_view b) {
    return a.size() == b.size() && (a.empty() || strncasecmp(a.data(), b.data(), a.size()) == 0);
}

std::string lowerCase(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    return result;
}

std::string_view lastBytes(std::string_view text, size_t count) {
    return text.substr(text.size() - std::min(count, text.size()));
}

uint64_t hashText(std::string_view text, uint64_t seed) {
    return XXH64(text.data(), text.size(), seed);
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const size_t length = printableLength(text);
        if (length != 0) {
            result += text.substr(0, length);
        } else if (text[0] != '\r') {
            result += "\ufffd";
        }
        text.remove_prefix(std::max<size_t>(length, 1));
    }
    return result;
}

std::string oneLine(std::string_view text, size_t maxBytes) {
    text = trim(text);
    std::string line = printable(text.substr(0, maxBytes));
    std::replace_if(line.begin(), line.end(), [](char c) { return c == '\n' || c == '\t'; }, ' ');
    return text.size() > maxBytes ? line + "..." : line;
}

std::string outputTail(std::string_view output) {
    return printable(trim(lastBytes(output, kOutputTailBytes)));
}

std::string escapeMarkup(std::string_view text) {
    std::string result;
    for (const char c : printable(text)) {
        switch (c) {
        case '&': result += "&amp;"; break;
        case '<': result += "&lt;"; break;
        case '>': result += "&gt;"; break;
        case '"': result += "&quot;"; break;
        case '\'': result += "&#39;"; break;
        default: result += c;
        }
    }
    return result;
}

std::string csvField(std::string_view text) {
    std::string field = oneLine(text, text.size());
    if (!field.empty() && kFormulaGuarded.find(field[0]) != std::string_view::npos) {
        field.insert(0, 1, '\'');
    }
    return field.find_first_of(",;\"") == std::string::npos ? field : quoted(field, '"', "\"\"");
}

std::vector<std::string> csvFields(std::string_view line) {
    const size_t firstSeparator = line.find_first_of(",;\t");
    const char separator = firstSeparator == std::string_view::npos ? ',' : line[firstSeparator];
    std::vector<std::string> fields(1);
    bool inQuotes = false;
    for (size_t i = 0; i < line.size(); ++i) {
        if (inQuotes && line.substr(i, 2) == "\"\"") {
            fields.back() += line[i++];
        } else if (line[i] == '"') {
            inQuotes = !inQuotes;
        } else if (line[i] == separator && !inQuotes) {
            fields.emplace_back();
        } else {
            fields.back() += line[i];
        }
    }
    for (std::string& field : fields) {
        const std::string_view text = trim(field);
        field = std::string(text.substr(text.starts_with('\'') ? 1 : 0));
    }
    return fields;
}

std::vector<std::string> splitWords(std::string_view command) {
    std::vector<std::string> words;
    bool inWord = false;
    char quote = 0;
    for (size_t i = 0; i < command.size(); ++i) {
        const char c = command[i];
        if (quote == 0 && std::isspace(static_cast<unsigned char>(c)) != 0) {
            inWord = false;
            continue;
        }
        if (!inWord) {
            words.emplace_back();
            inWord = true;
        }
        const char next = i + 1 < command.size() ? command[i + 1] : '\0';
        if (c == '\\' && next != 0 && (quote == 0 || (quote == '"' && (next == '"' || next == '\\')))) {
            words.back() += command[++i];
        } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
            quote = quote == 0 ? c : '\0';
        } else {
            words.back() += c;
        }
    }
    if (quote != 0) {
        fail("a {} is not closed in: {}", quote, command);
    }
    return words;
}

std::string shellCommand(std::span<const std::string> words) {
    const auto isPlain = [](unsigned char c) {
        return std::isalnum(c) != 0 || std::string_view("_-+=/.,:@%").find(static_cast<char>(c)) != std::string::npos;
    };
    std::string command;
    for (const std::string& word : words) {
        command += command.empty() ? "" : " ";
        command += !word.empty() && std::all_of(word.begin(), word.end(), isPlain) ? word : quoted(word, '\'', "'\\''");
    }
    return command;
}

} // namespace scoria::cts
