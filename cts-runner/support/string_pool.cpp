#include "cts-runner/support/string_pool.hpp"

#include "cts-runner/support/text.hpp"

namespace scoria::cts {

uint32_t& StringPool::slotFor(std::string_view text) {
    size_t slot = hashText(text) % slots_.size();
    while (slots_[slot] != 0 && (*this)[slots_[slot]] != text) {
        slot = (slot + 1) % slots_.size();
    }
    return slots_[slot];
}

uint32_t StringPool::intern(std::string_view text) {
    if (text.empty()) {
        return 0;
    }
    if (slots_.size() < size_t{size()} * 2) {
        slots_.assign(size_t{size()} * 4, 0);
        for (uint32_t id = 1; id < size(); ++id) {
            slotFor((*this)[id]) = id;
        }
    }
    uint32_t& slot = slotFor(text);
    if (slot == 0) {
        slot = size();
        bytes_ += text;
        starts_.push_back(bytes_.size());
    }
    return slot;
}

} // namespace scoria::cts
