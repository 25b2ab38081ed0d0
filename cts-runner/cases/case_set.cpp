#include "cts-runner/cases/case_set.hpp"

#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace scoria::cts {
namespace {

std::pair<std::string_view, std::string_view> groupAndLeaf(std::string_view name) {
    const size_t dot = name.rfind('.');
    return {name.substr(0, dot), name.substr(dot + 1)};
}

// Each string's place in alphabetical order.
std::vector<uint32_t> ranksOf(const StringPool& strings) {
    std::vector<uint32_t> ids(strings.size());
    std::iota(ids.begin(), ids.end(), 0);
    std::sort(ids.begin(), ids.end(), [&](uint32_t a, uint32_t b) { return strings[a] < strings[b]; });
    std::vector<uint32_t> ranks(ids.size());
    for (uint32_t rank = 0; rank < ids.size(); ++rank) {
        ranks[ids[rank]] = rank;
    }
    return ranks;
}

bool isWithin(std::string_view group, std::string_view ancestor) {
    return group.starts_with(ancestor) && (group.size() == ancestor.size() || group[ancestor.size()] == '.');
}

} // namespace

bool isCaseName(std::string_view text) {
    const auto isAllowed = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || c == '-' ||
               c == '.';
    };
    return text.starts_with(kPackagePrefix) && !text.ends_with('.') && text.find("..") == std::string_view::npos &&
           std::all_of(text.begin(), text.end(), isAllowed);
}

void requireCaseName(std::string_view text, Origin origin) {
    if (!isCaseName(text)) {
        fail("{}: '{}' is not a case name such as dEQP-VK.api.smoke.triangle", origin.text(), oneLine(text, 200));
    }
}

std::string_view topGroup(std::string_view name) {
    name.remove_prefix(std::min(name.size(), kPackagePrefix.size()));
    return name.substr(0, name.find('.'));
}

void CaseSet::add(std::string_view name, Origin origin) {
    const auto [group, leaf] = groupAndLeaf(name);
    rows_.push_back({strings_.intern(group), strings_.intern(leaf), strings_.intern(origin.file), origin.line});
}

void CaseSet::sort(const DuplicateVisitor& onDuplicate) {
    const std::vector<uint32_t> ranks = ranksOf(strings_);
    const auto key = [&](const Row& row) { return std::tuple(ranks[row.group], ranks[row.leaf], row.file, row.line); };
    std::sort(rows_.begin(), rows_.end(), [&](const Row& a, const Row& b) { return key(a) < key(b); });
    std::vector<bool> isFirst(size(), true);
    for (size_t i = 1; i < size(); ++i) {
        isFirst[i] = rows_[i].group != rows_[i - 1].group || rows_[i].leaf != rows_[i - 1].leaf;
        if (!isFirst[i] && onDuplicate) {
            onDuplicate(name(i), origin(i - 1), origin(i));
        }
    }
    keep(isFirst);
}

void CaseSet::keep(const std::vector<bool>& wanted) {
    size_t kept = 0;
    for (size_t i = 0; i < size(); ++i) {
        if (wanted[i]) {
            rows_[kept++] = rows_[i];
        }
    }
    rows_.resize(kept);
}

std::string CaseSet::name(size_t index) const {
    return fmt::format("{}.{}", group(index), strings_[rows_[index].leaf]);
}

std::optional<size_t> CaseSet::find(std::string_view name) const {
    const auto wanted = groupAndLeaf(name);
    const auto key = [&](const Row& row) { return std::pair(strings_[row.group], strings_[row.leaf]); };
    const auto row = std::partition_point(rows_.begin(), rows_.end(), [&](const Row& r) { return key(r) < wanted; });
    if (row == rows_.end() || key(*row) != wanted) {
        return std::nullopt;
    }
    return row - rows_.begin();
}

std::function<std::string_view(size_t)> CaseSet::branches() const {
    std::string_view common = rows_.empty() ? "" : group(0);
    for (size_t i = 1; i < size(); ++i) {
        // Every group is within the package, so this ends there at the latest.
        while (!isWithin(group(i), common)) {
            common = groupAndLeaf(common).first;
        }
    }
    return [this, length = common.size()](size_t i) { return group(i).substr(0, group(i).find('.', length + 1)); };
}

std::string CaseSet::digest() const {
    uint64_t hash = 0;
    for (const Row& row : rows_) {
        hash = hashText(strings_[row.leaf], hashText(strings_[row.group], hash));
    }
    return fmt::format("{}-{:016x}", size(), hash);
}

} // namespace scoria::cts
