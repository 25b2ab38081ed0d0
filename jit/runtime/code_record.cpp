#include "jit/runtime/code_record.hpp"

#include <cstring>

namespace scoria::jit {
namespace {

constexpr uint32_t kMagic = 0x52434353; // "SCCR"
constexpr uint32_t kVersion = 1;

struct Header {
    uint32_t magic = kMagic;
    uint32_t version = kVersion;
    uint64_t codeBytes = 0;
    Hash key;
    Hash tag;
};

} // namespace

size_t CodeRecord::sizeBytes() const {
    return sizeof(Header) + code.size();
}

void CodeRecord::appendTo(std::vector<std::byte>& data, const CodeSeal& seal) const {
    const Header header = {.codeBytes = code.size(), .key = key, .tag = seal.of(key, code)};
    const size_t start = data.size();
    data.resize(start + sizeof(header));
    std::memcpy(&data[start], &header, sizeof(header));
    data.insert(data.end(), code.begin(), code.end());
}

std::optional<CodeRecord> CodeRecord::take(std::span<const std::byte>& data, const CodeSeal& seal) {
    Header header = {.magic = 0};
    if (data.size() >= sizeof(header)) {
        std::memcpy(&header, data.data(), sizeof(header));
    }
    if (header.magic != kMagic || header.version != kVersion || header.codeBytes > data.size() - sizeof(header)) {
        data = {};
        return std::nullopt;
    }
    const CodeRecord record = {header.key, data.subspan(sizeof(header), header.codeBytes)};
    data = data.subspan(record.sizeBytes());
    return seal.matches(header.tag, record.key, record.code) ? std::optional(record) : std::nullopt;
}

} // namespace scoria::jit
