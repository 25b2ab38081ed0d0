// Case names, and a set of them that is compact enough for the whole CTS. Add names, then sort(), then look them up.
// The order keeps each group together and is the same on every machine.
#pragma once

#include "cts-runner/support/error.hpp"
#include "cts-runner/support/string_pool.hpp"

#include <deque>
#include <functional>
#include <optional>

namespace scoria::cts {

inline constexpr std::string_view kPackagePrefix = "dEQP-VK.";

bool isCaseName(std::string_view text);
// Throws unless `text` is a well-formed name. Whether the CTS has such a case is another matter.
void requireCaseName(std::string_view text, Origin origin);
// "api" for "dEQP-VK.api.smoke.triangle".
std::string_view topGroup(std::string_view name);

class CaseSet {
public:
    using DuplicateVisitor = std::function<void(const std::string& name, Origin first, Origin again)>;

    void add(std::string_view name, Origin origin = {});
    // Of equal names, only the first one stays.
    void sort(const DuplicateVisitor& onDuplicate = {});
    void keep(const std::vector<bool>& wanted);

    size_t size() const { return rows_.size(); }
    std::string name(size_t index) const;
    // The name without its last component.
    std::string_view group(size_t index) const { return strings_[rows_[index].group]; }
    Origin origin(size_t index) const { return {strings_[rows_[index].file], rows_[index].line}; }
    std::optional<size_t> find(std::string_view name) const;

    // Names each case's group at the first level where the cases differ, so that there is more than one if possible.
    std::function<std::string_view(size_t index)> branches() const;
    // Equal for equal sets.
    std::string digest() const;

private:
    struct Row {
        uint32_t group;
        uint32_t leaf;
        uint32_t file;
        uint32_t line;
    };

    StringPool strings_;
    std::deque<Row> rows_;
};

} // namespace scoria::cts
