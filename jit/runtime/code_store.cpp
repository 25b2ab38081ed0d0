#include "jit/runtime/code_store.hpp"

#include "jit/runtime/code_record.hpp"

#include <algorithm>

namespace scoria::jit {

void CodeStore::deserialize(std::span<const std::byte> data, const CodeSeal& seal) {
    while (!data.empty()) {
        if (const std::optional<CodeRecord> record = CodeRecord::take(data, seal)) {
            add(record->key, record->code);
        }
    }
}

std::vector<std::byte> CodeStore::serialize(const CodeSeal& seal, size_t maxBytes) const {
    const std::lock_guard lock(mutex_);
    std::vector<CodeRecord> records;
    for (const auto& [key, code] : entries_) {
        records.push_back({key, code});
    }
    // Equal contents give equal bytes, whatever order they came in.
    std::sort(records.begin(), records.end(), [](const auto& a, const auto& b) { return a.key.low < b.key.low; });
    std::vector<std::byte> data;
    for (const CodeRecord& record : records) {
        if (record.sizeBytes() <= maxBytes - data.size()) {
            record.appendTo(data, seal);
        }
    }
    return data;
}

void CodeStore::merge(const CodeStore& other) {
    if (&other != this) {
        const std::scoped_lock lock(mutex_, other.mutex_);
        entries_.insert(other.entries_.begin(), other.entries_.end());
    }
}

bool CodeStore::isEmpty() const {
    const std::lock_guard lock(mutex_);
    return entries_.empty();
}

std::optional<std::vector<std::byte>> CodeStore::find(const Hash& key) const {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    return found == entries_.end() ? std::nullopt : std::optional(found->second);
}

void CodeStore::add(const Hash& key, std::span<const std::byte> code) {
    const std::lock_guard lock(mutex_);
    entries_.try_emplace(key, code.begin(), code.end());
}

} // namespace scoria::jit
