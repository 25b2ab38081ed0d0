// Stores each distinct string once, under a small number. Number 0 is the empty string.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace scoria::cts {

class StringPool {
public:
    uint32_t intern(std::string_view text);
    // Valid until the next intern().
    std::string_view operator[](uint32_t id) const {
        return {bytes_.data() + starts_[id], starts_[id + 1] - starts_[id]};
    }
    uint32_t size() const { return static_cast<uint32_t>(starts_.size() - 1); }

private:
    uint32_t& slotFor(std::string_view text);

    std::string bytes_;
    std::vector<size_t> starts_ = {0, 0};
    // An open-addressed table of ids, since a standard map's nodes would be larger than most of the strings.
    std::vector<uint32_t> slots_;
};

} // namespace scoria::cts
