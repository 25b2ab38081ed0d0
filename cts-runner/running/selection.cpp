#include "cts-runner/running/selection.hpp"

#include "cts-runner/cases/pattern_set.hpp"
#include "cts-runner/cases/sampling.hpp"
#include "cts-runner/cases/spelling.hpp"
#include "cts-runner/deqp/catalog.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/lines.hpp"
#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <array>

namespace scoria::cts {
namespace {

struct Subset {
    std::string_view name;
    std::string_view patterns;
};

constexpr std::array kSubsets = {
#include "generated/subsets.inc"
};

constexpr size_t kMaxUnknownShown = 20;

void requirePattern(std::string_view text, Origin origin) {
    std::string example(text);
    std::replace(example.begin(), example.end(), '*', 'x');
    // A wildcard may stand for the end of the package's name.
    const bool coversPackage = kPackagePrefix.starts_with(text.substr(0, text.find('*')));
    if (text.empty() || !isCaseName(coversPackage ? std::string(kPackagePrefix) + example : example)) {
        fail("{}: '{}' is not a pattern such as dEQP-VK.api.smoke.*", origin.text(), oneLine(text, 200));
    }
}

std::string groupToList(const Pattern& pattern) {
    const std::string_view group = topGroup(pattern.text);
    const bool isLiteral = pattern.text.starts_with(kPackagePrefix) && group.find('*') == std::string_view::npos;
    return std::string(isLiteral ? group : kAllGroups);
}

// Gathers what the user named: exact names go straight into the set, and wildcards wait for the catalog.
struct Request {
    CaseSet cases;
    std::vector<Pattern> wildcards;
    std::vector<std::string> openLists;

    void add(std::string_view text, Origin origin) {
        if (text.find('*') == std::string_view::npos) {
            requireCaseName(text, origin);
            cases.add(text, origin);
        } else {
            requirePattern(text, origin);
            wildcards.emplace_back(text, origin);
        }
    }

    void addList(const std::string& path) {
        openLists.push_back(path);
        forEachLineOfFile(path, [&](std::string_view line, Origin origin) {
            line = withoutWrapping(withoutComment(line));
            if (equalsIgnoringCase(lastBytes(line, 4), ".txt")) {
                addNestedList(besideFile(path, std::string(line)), origin);
            } else if (!line.empty()) {
                add(tidyName(line), origin);
            }
        });
        openLists.pop_back();
    }

    void addNestedList(const std::string& path, Origin origin) {
        if (!pathExists(path)) {
            fail("{}: there is no list {}", origin.text(), printable(path));
        }
        for (const std::string& open : openLists) {
            if (isSameFile(open, path)) {
                fail("{}: {} includes itself", origin.text(), path);
            }
        }
        addList(path);
    }

    void addSubset(const std::string& name) {
        const auto* subset = std::find_if(kSubsets.begin(), kSubsets.end(),
                                          [&](Subset s) { return equalsIgnoringCase(s.name, withoutWrapping(name)); });
        if (subset == kSubsets.end()) {
            fail("there is no subset '{}'; there are {}", name, subsetNames());
        }
        forEachLineOfText(subset->patterns, "subset " + name,
                          [&](std::string_view line, Origin origin) { wildcards.emplace_back(line, origin); });
    }
};

// The first `requiredCount` patterns must each match something.
void addMatches(CaseSet& cases, const PatternSet& wildcards, size_t requiredCount, const Deqp& deqp) {
    const std::vector<Pattern>& patterns = wildcards.patterns();
    std::set<std::string> groups;
    for (const Pattern& pattern : patterns) {
        groups.insert(groupToList(pattern));
    }
    std::vector<bool> matched(patterns.size());
    forEachCatalogCase(deqp, groups, [&](std::string_view name) {
        const std::vector<int> indices = wildcards.matches(name);
        for (const int index : indices) {
            matched[index] = true;
        }
        if (!indices.empty()) {
            cases.add(name);
        }
    });
    for (size_t i = 0; i < requiredCount; ++i) {
        if (!matched[i]) {
            fail("{}: no case matches '{}'", patterns[i].origin, patterns[i].text);
        }
    }
}

void addLostCases(CaseSet& cases, const PatternSet& wildcards, const Results& baseline) {
    const std::map<size_t, size_t> misspelt = findInOtherLetterCase(baseline.cases(), cases);
    std::vector<size_t> lost;
    for (size_t i = 0; i < baseline.size(); ++i) {
        const std::string name = baseline.cases().name(i);
        if (wildcards.firstMatch(name) == nullptr || cases.find(name) || misspelt.contains(i)) {
            continue;
        }
        if (hasPassed(baseline[i].status)) {
            lost.push_back(i);
        } else {
            note("{}: this deqp-vk has no case {}", baseline.cases().origin(i).text(), name);
        }
    }
    for (const size_t i : lost) {
        cases.add(baseline.cases().name(i), baseline.cases().origin(i));
    }
    if (!lost.empty()) {
        cases.sort();
    }
}

void forEachListed(const std::vector<std::string>& values, std::string_view option, const LineVisitor& visit) {
    for (const std::string& value : values) {
        for (const std::string_view part : split(withoutWrapping(value), ',')) {
            visit(tidyName(part), {option});
        }
    }
}

void removeExcluded(CaseSet& cases, const std::vector<std::string>& excludes) {
    std::vector<Pattern> patterns;
    forEachListed(excludes, "--exclude", [&](std::string_view text, Origin origin) {
        requirePattern(text, origin);
        patterns.emplace_back(text, origin);
    });
    PatternSet excluded(std::move(patterns), PatternSet::Syntax::Wildcard);
    for (const Pattern& pattern : excluded.fitTo(cases)) {
        note("{}: '{}' matches none of the chosen cases{}", pattern.origin, pattern.text,
             pattern.text.ends_with('*') ? "" : "; a group needs '.*' after its name");
    }
    std::vector<bool> wanted(cases.size());
    for (size_t i = 0; i < cases.size(); ++i) {
        wanted[i] = excludes.empty() || excluded.firstMatch(cases.name(i)) == nullptr;
    }
    cases.keep(wanted);
}

} // namespace

std::string subsetNames() {
    std::string names;
    for (const Subset& subset : kSubsets) {
        names += fmt::format("{}{}", names.empty() ? "" : ", ", subset.name);
    }
    return names;
}

CaseSet selectCases(const SelectionOptions& options, const Deqp& deqp, const Results& baseline) {
    if (options.patterns.empty() && options.caseLists.empty() && options.subsets.empty()) {
        fail("choose cases with --cases PATTERN, --case-list FILE or --subset NAME ({})", subsetNames());
    }
    Request request;
    forEachListed(options.patterns, "--cases", [&](std::string_view text, Origin from) { request.add(text, from); });
    for (const std::string& path : options.caseLists) {
        request.addList(path);
    }
    // A subset serves many versions of the CTS, so some of its patterns may match nothing.
    const size_t requiredCount = request.wildcards.size();
    for (const std::string& name : options.subsets) {
        request.addSubset(name);
    }
    CaseSet cases = std::move(request.cases);
    const PatternSet wildcards(std::move(request.wildcards), PatternSet::Syntax::Wildcard);
    if (!wildcards.patterns().empty()) {
        addMatches(cases, wildcards, requiredCount, deqp);
    }
    cases.sort();
    if (options.sample == 0) {
        addLostCases(cases, wildcards, baseline);
    }
    removeExcluded(cases, options.excludes);
    if (cases.size() == 0) {
        fail("the selection matches no case");
    }
    if (options.sample != 0) {
        keepSample(cases, options.sample, options.seed);
    }
    return cases;
}

void requireKnownCases(const CaseSet& cases, const Deqp& deqp) {
    std::vector<bool> known(cases.size());
    std::set<std::string> groups;
    for (size_t i = 0; i < cases.size(); ++i) {
        known[i] = cases.origin(i).file.empty();
        if (!known[i]) {
            groups.emplace(topGroup(cases.name(i)));
        }
    }
    forEachCatalogCase(deqp, groups, [&](std::string_view name) {
        if (const std::optional<size_t> index = cases.find(name)) {
            known[*index] = true;
        }
    });
    size_t unknownCount = 0;
    for (size_t i = 0; i < cases.size(); ++i) {
        if (!known[i] && ++unknownCount <= kMaxUnknownShown) {
            note("{}: this deqp-vk has no case {}", cases.origin(i).text(), cases.name(i));
        }
    }
    if (unknownCount != 0) {
        fail("unknown cases in the selection: {}", unknownCount);
    }
}

} // namespace scoria::cts
