// Every way in which the driver maps memory. Pages start as zeros, and are committed when they are first touched.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace scoria {

/// Owns a range of pages. Each way to make one gives an empty one, with errno set, if the system refuses.
class Pages {
public:
    /// Private. A large range is made of huge pages where the system has them.
    static Pages allocate(size_t sizeBytes);
    /// Private, for a range that may stay mostly untouched, and so does not count towards what the system commits.
    static Pages reserve(size_t sizeBytes);
    /// Can appear at other addresses too, with no file descriptor. Those read as zeros once this is gone.
    static Pages share(size_t sizeBytes);
    /// The start of a file, shared with all who map it.
    static Pages ofFile(int descriptor, size_t sizeBytes);
    /// A copy of the two, one after the other, that can be run. No page is ever writable and executable at once.
    static Pages executable(std::span<const std::byte> head, std::span<const std::byte> rest);

    Pages() = default;
    Pages(Pages&& other) noexcept { swap(other); }
    Pages& operator=(Pages&& other) noexcept {
        swap(other);
        return *this;
    }
    ~Pages();

    explicit operator bool() const { return address_ != nullptr; }
    [[nodiscard]] std::byte* address() const { return address_; }
    [[nodiscard]] size_t sizeBytes() const { return sizeBytes_; }

    void preferHugePagesFrom(size_t offsetBytes) const;
    // These replace whatever lies behind a part of the range, and set errno if they fail.
    [[nodiscard]] bool alias(size_t offsetBytes, std::span<std::byte> sharedPages) const;
    [[nodiscard]] bool reserveAnew(size_t offsetBytes, size_t sizeBytes) const;

private:
    Pages(void* mapping, size_t sizeBytes);
    void swap(Pages& other) noexcept;

    std::byte* address_ = nullptr;
    size_t sizeBytes_ = 0;
    bool mayHaveAliases_ = false;
};

uint64_t physicalMemoryBytes();

} // namespace scoria
