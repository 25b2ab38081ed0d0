#include "base/platform/free_memory.hpp"

#include "base/platform/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <optional>

namespace scoria {
namespace {

/// The names that one version of control groups gives to its figures.
struct GroupFiles {
    const char* limit;
    const char* usage;
    const char* idleCacheKey;
};

constexpr GroupFiles kVersions[] = {{"/memory.max", "/memory.current", "inactive_file"},
                                    {"/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_inactive_file"}};

/// The number after the word `key`, or with no key the number that the file starts with.
std::optional<uint64_t> readNumber(const std::string& path, const std::string& key = "") {
    std::ifstream file(path);
    std::string word;
    while (word != key && file >> word) {
    }
    uint64_t number = 0;
    return file >> number ? std::optional(number) : std::nullopt;
}

uint64_t freeBytesInGroup(const std::string& folder, const GroupFiles& files) {
    const std::optional<uint64_t> limit = readNumber(folder + files.limit);
    if (!limit) {
        return UINT64_MAX;
    }
    const uint64_t usage = readNumber(folder + files.usage).value_or(0);
    const uint64_t idleCache = readNumber(folder + "/memory.stat", files.idleCacheKey).value_or(0);
    return *limit - std::min(*limit, usage - std::min(usage, idleCache));
}

} // namespace

uint64_t freeMemoryBytes(const std::string& root) {
    const std::optional<uint64_t> kibibytes = readNumber(root + "/proc/meminfo", "MemAvailable:");
    uint64_t freeBytes = kibibytes ? *kibibytes * 1024 : UINT64_MAX;
    for (const std::string& folder : controlGroupFolders(root, "memory")) {
        for (const GroupFiles& files : kVersions) {
            freeBytes = std::min(freeBytes, freeBytesInGroup(folder, files));
        }
    }
    return freeBytes;
}

} // namespace scoria
