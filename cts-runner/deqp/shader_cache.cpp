#include "cts-runner/deqp/shader_cache.hpp"

#include "cts-runner/support/files.hpp"

#include <cstring>
#include <fcntl.h>
#include <unordered_set>
#include <vector>

namespace scoria::cts {
namespace {

// Every start of deqp-vk pays for a copy, so a file stops growing here.
constexpr uint64_t kMaxSharedBytes = 256 << 20;

// Followed by the binary, a 32-bit length, and the source.
struct EntryHeader {
    uint32_t entryBytes;
    uint32_t hash;
    uint32_t format;
    uint32_t binaryBytes;
};

// The whole entries from `offset` on, up to the first that is cut short or makes no sense.
std::vector<EntryHeader> wholeEntries(File& file, uint64_t offset) {
    std::vector<EntryHeader> entries;
    const uint64_t size = file.size();
    while (offset + sizeof(EntryHeader) <= size) {
        EntryHeader header{};
        const std::string bytes = file.readAt(offset, sizeof header);
        std::memcpy(&header, bytes.data(), bytes.size());
        offset += header.entryBytes;
        if (header.entryBytes < sizeof header + header.binaryBytes + sizeof(uint32_t) || offset > size) {
            break;
        }
        entries.push_back(header);
    }
    return entries;
}

// The shared file, locked, and rid of any entry that a killed runner left half written.
struct SharedCache {
    File file;
    uint64_t size = 0;
    std::unordered_set<uint32_t> hashes;

    explicit SharedCache(const std::string& path) : file(path, O_RDWR | O_CREAT | O_APPEND) {
        file.lock();
        for (const EntryHeader& entry : wholeEntries(file, 0)) {
            size += entry.entryBytes;
            hashes.insert(entry.hash);
        }
        file.truncate(size);
    }
};

} // namespace

ShaderCacheCopy::ShaderCacheCopy(std::string sharedPath, std::string privatePath)
    : sharedPath_(std::move(sharedPath)), privatePath_(std::move(privatePath)) {
    const SharedCache shared(sharedPath_);
    copyFile(sharedPath_, privatePath_);
    copiedBytes_ = shared.size;
}

void ShaderCacheCopy::shareNewEntries() const {
    File own(privatePath_, O_RDONLY);
    if (own.size() <= copiedBytes_) {
        return;
    }
    SharedCache shared(sharedPath_);
    uint64_t offset = copiedBytes_;
    for (const EntryHeader& entry : wholeEntries(own, offset)) {
        if (shared.size < kMaxSharedBytes && shared.hashes.insert(entry.hash).second) {
            shared.file.write(own.readAt(offset, entry.entryBytes));
            shared.size += entry.entryBytes;
        }
        offset += entry.entryBytes;
    }
}

} // namespace scoria::cts
