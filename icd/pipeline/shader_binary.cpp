#include "icd/pipeline/shader_binary.hpp"

#include <algorithm>
#include <cstring>

namespace scoria {
namespace {

template <typename T>
void appendArray(std::vector<std::byte>& bytes, const std::vector<T>& array) {
    const uint64_t sizeBytes = array.size() * sizeof(T);
    for (const std::span<const std::byte> part :
         {std::as_bytes(std::span(&sizeBytes, 1)), std::as_bytes(std::span(array))}) {
        bytes.insert(bytes.end(), part.begin(), part.end());
    }
}

bool take(std::span<const std::byte>& bytes, void* target, size_t sizeBytes) {
    if (sizeBytes > bytes.size()) {
        return false;
    }
    std::copy_n(bytes.data(), sizeBytes, static_cast<std::byte*>(target));
    bytes = bytes.subspan(sizeBytes);
    return true;
}

template <typename T>
bool takeArray(std::span<const std::byte>& bytes, std::vector<T>& array) {
    uint64_t sizeBytes = 0;
    if (!take(bytes, &sizeBytes, sizeof sizeBytes) || sizeBytes > bytes.size() || sizeBytes % sizeof(T) != 0) {
        return false;
    }
    array.resize(sizeBytes / sizeof(T));
    return take(bytes, array.data(), sizeBytes);
}

} // namespace

std::vector<std::byte> ShaderBinary::write(const Hash& origin) const {
    std::vector<std::byte> bytes(sizeof(Hash));
    appendArray(bytes, words);
    appendArray(bytes, entryPoint);
    appendArray(bytes, entries);
    appendArray(bytes, data);
    if (!mappings.empty()) {
        appendArray(bytes, mappings);
        appendArray(bytes, samplers);
    }
    const Hash checksum = origin.withBytes(std::span(bytes).subspan(sizeof(Hash)));
    std::memcpy(bytes.data(), &checksum, sizeof checksum);
    return bytes;
}

std::optional<ShaderBinary> ShaderBinary::read(std::span<const std::byte> bytes, const Hash& origin) {
    Hash checksum;
    ShaderBinary binary;
    const bool isWhole = take(bytes, &checksum, sizeof checksum) && checksum == origin.withBytes(bytes) &&
                         takeArray(bytes, binary.words) && takeArray(bytes, binary.entryPoint) &&
                         takeArray(bytes, binary.entries) && takeArray(bytes, binary.data) &&
                         (bytes.empty() || (takeArray(bytes, binary.mappings) && takeArray(bytes, binary.samplers))) &&
                         bytes.empty();
    return isWhole ? std::optional(std::move(binary)) : std::nullopt;
}

} // namespace scoria
