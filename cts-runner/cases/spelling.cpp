#include "cts-runner/cases/spelling.hpp"

#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace scoria::cts {
namespace {

constexpr std::string_view kPackage = kPackagePrefix.substr(0, kPackagePrefix.size() - 1);
constexpr std::array<std::string_view, 9> kWrapping = {",",      ";",      "\"",     "'",     "`",
                                                       "\u2018", "\u2019", "\u201c", "\u201d"};

bool isAlphanumeric(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0;
}

// Mesa's CI puts a prefix, as in "asan-dEQP-VK", on the cases of a run with other settings.
bool hasRunPrefix(std::string_view suite) {
    return suite.ends_with(fmt::format("-{}", kPackage)) && isAlphanumeric(suite[0]) &&
           std::ranges::all_of(suite, [](char c) { return isAlphanumeric(c) || c == '-' || c == '_'; });
}

} // namespace

std::string_view withoutWrapping(std::string_view text) {
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view mark : kWrapping) {
            text.remove_prefix(text.starts_with(mark) ? mark.size() : 0);
            const bool isLast = text.ends_with(mark) && !text.substr(0, text.size() - mark.size()).ends_with('\\');
            text.remove_suffix(isLast ? mark.size() : 0);
        }
        text = trim(text);
    }
    return text;
}

bool startsWithPackage(std::string_view text) {
    return equalsIgnoringCase(text.substr(0, kPackage.size()), kPackage);
}

std::string tidyName(std::string_view text) {
    std::string name(withoutWrapping(text));
    return startsWithPackage(name) ? name.replace(0, kPackage.size(), kPackage) : name;
}

std::string_view otherSuiteOf(std::string_view line) {
    const std::string_view suite = withoutWrapping(line.substr(0, line.find_first_of(".@,;\t")));
    std::string letters = lowerCase(withoutComment(line));
    std::erase_if(letters, [](char c) { return !isAlphanumeric(c); });
    const bool looksLikeVulkan = letters.find("deqpvk") != std::string::npos;
    return !looksLikeVulkan || suite == "dEQP-VKSC" || hasRunPrefix(suite) ? suite : "";
}

std::map<size_t, size_t> findInOtherLetterCase(const CaseSet& typed, const CaseSet& known) {
    // Either set may hold millions of names, so they are indexed by a hash alone.
    std::vector<std::pair<uint64_t, size_t>> index;
    for (size_t i = 0; i < known.size() && typed.size() != 0; ++i) {
        index.emplace_back(hashText(lowerCase(known.name(i))), i);
    }
    std::ranges::sort(index);
    std::map<size_t, size_t> found;
    for (size_t i = 0; i < typed.size(); ++i) {
        const std::string name = typed.name(i);
        const auto entry = std::ranges::lower_bound(index, std::pair(hashText(lowerCase(name)), size_t{0}));
        const std::string other = entry == index.end() ? "" : known.name(entry->second);
        if (other != name && equalsIgnoringCase(other, name) && !known.find(name)) {
            found.emplace(i, entry->second);
        }
    }
    return found;
}

} // namespace scoria::cts
