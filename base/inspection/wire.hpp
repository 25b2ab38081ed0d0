// The encoding of what the driver leaves for scoria-run, and of what scoria-run puts into its report page. A number is
// eight bytes, the lowest first. Text and arrays are their size in bytes, and then those bytes.
//
// A structure takes part by a static `fields(self, archive)` that passes its members to `archive`.
#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::wire {

template <typename T>
concept Scalar = std::is_integral_v<T> || std::is_enum_v<T>;

class Writer {
public:
    template <typename... Values>
    Writer& operator()(const Values&... values) {
        (put(values), ...);
        return *this;
    }

    std::string bytes;

private:
    void put(const Scalar auto& value) {
        const auto number = static_cast<uint64_t>(value);
        bytes.append(reinterpret_cast<const char*>(&number), sizeof(number));
    }
    void put(const std::string& text) { putBytes(text.data(), text.size()); }
    void put(const std::vector<uint32_t>& words) { putBytes(words.data(), words.size() * sizeof(uint32_t)); }
    /// Any other array is its count, and then its items.
    template <typename Item>
    void put(const std::vector<Item>& items) {
        put(items.size());
        for (const Item& item : items) {
            put(item);
        }
    }
    template <typename Structure>
        requires requires(const Structure& value, Writer& writer) { Structure::fields(value, writer); }
    void put(const Structure& value) {
        Structure::fields(value, *this);
    }

    void putBytes(const void* data, size_t sizeBytes) {
        put(sizeBytes);
        bytes.append(static_cast<const char*>(data), sizeBytes);
    }
};

struct CutShort : std::runtime_error {
    CutShort() : std::runtime_error("a record of the driver's is cut short") {}
};

/// Throws CutShort at the end of its bytes.
class Reader {
public:
    explicit Reader(std::string_view bytes) : rest_(bytes) {}

    template <typename... Values>
    void operator()(Values&... values) {
        (get(values), ...);
    }

    [[nodiscard]] bool isAtEnd() const { return rest_.empty(); }

private:
    std::string_view take(uint64_t sizeBytes) {
        if (sizeBytes > rest_.size()) {
            throw CutShort();
        }
        const std::string_view taken = rest_.substr(0, sizeBytes);
        rest_.remove_prefix(sizeBytes);
        return taken;
    }
    uint64_t number() {
        uint64_t value = 0;
        std::memcpy(&value, take(sizeof(value)).data(), sizeof(value));
        return value;
    }

    template <Scalar Value>
    void get(Value& value) {
        value = static_cast<Value>(number());
    }
    void get(std::string& text) { text = take(number()); }
    void get(std::vector<uint32_t>& words) {
        const std::string_view bytes = take(number());
        words.resize(bytes.size() / sizeof(uint32_t));
        bytes.copy(reinterpret_cast<char*>(words.data()), words.size() * sizeof(uint32_t));
    }
    template <typename Item>
    void get(std::vector<Item>& items) {
        for (uint64_t left = number(); left != 0; --left) {
            get(items.emplace_back());
        }
    }
    template <typename Structure>
        requires requires(Structure& value, Reader& reader) { Structure::fields(value, reader); }
    void get(Structure& value) {
        Structure::fields(value, *this);
    }

    std::string_view rest_;
};

template <typename... Values>
std::string encode(const Values&... values) {
    Writer writer;
    writer(values...);
    return std::move(writer.bytes);
}

} // namespace scoria::wire
