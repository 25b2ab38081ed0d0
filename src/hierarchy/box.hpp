// An axis-aligned box, as two vectors whose fourth lanes mean nothing.
#pragma once

#include <limits>

namespace scoria::hierarchy {

using Point = float __attribute__((vector_size(16), aligned(4)));

/// Each keeps `a` where `b` is NaN.
inline Point lowest(Point a, Point b) {
    return b < a ? b : a;
}

inline Point highest(Point a, Point b) {
    return b > a ? b : a;
}

struct Box {
    static constexpr float kInfinity = std::numeric_limits<float>::infinity();

    void add(Point point) { add({point, point}); }
    void add(const Box& other) { *this = {lowest(low, other.low), highest(high, other.high)}; }

    [[nodiscard]] bool isEmpty() const { return !(low[0] <= high[0] && low[1] <= high[1] && low[2] <= high[2]); }
    [[nodiscard]] Point doubledCenter() const { return low + high; }

    [[nodiscard]] float halfArea() const {
        const Point size = high - low;
        return size[0] * size[1] + size[2] * (size[0] + size[1]);
    }

    /// Finite, and wider by more than rounding can move a ray's plane distances.
    [[nodiscard]] Box padded() const {
        constexpr float kFar = 0x1p125F;
        const Point limit = {kFar, kFar, kFar, kFar};
        const Box finite = {lowest(limit, highest(-limit, low)), highest(-limit, lowest(limit, high))};
        const Point margin = highest(-finite.low, finite.high) * 0x1p-22F + 0x1p-100F;
        return isEmpty() ? Box() : Box{finite.low - margin, finite.high + margin};
    }

    Point low = {kInfinity, kInfinity, kInfinity, kInfinity};
    Point high = {-kInfinity, -kInfinity, -kInfinity, -kInfinity};
};

} // namespace scoria::hierarchy
