// The choices that a seed makes. SplitMix64, with no use of the standard distributions, whose results differ between
// libraries.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>

namespace scoria::differential {

class Random {
public:
    explicit Random(uint64_t seed) : state_(seed) {}

    uint32_t bits() {
        uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
        return static_cast<uint32_t>(mixed >> 32);
    }

    uint32_t below(size_t limit) { return static_cast<uint32_t>(bits() % limit); }
    /// Both ends included.
    uint32_t between(uint32_t low, uint32_t high) { return low + below(high - low + 1); }
    float real(float low, float high) { return low + (high - low) * static_cast<float>(bits() >> 8) * 0x1p-24F; }
    bool percent(uint32_t chance) { return below(100) < chance; }

    /// One of the values of a Vulkan enumeration from 0 to `last`.
    template <typename Enum>
    Enum upTo(Enum last) {
        return static_cast<Enum>(between(0, last));
    }

    template <typename Items>
    const auto& pick(const Items& items) {
        return items[below(std::size(items))];
    }

    template <typename Item>
    Item oneOf(std::initializer_list<Item> items) {
        return items.begin()[below(items.size())];
    }

private:
    uint64_t state_;
};

} // namespace scoria::differential
