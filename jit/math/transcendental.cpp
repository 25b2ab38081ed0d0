#include "jit/math/transcendental.hpp"

#include "jit/ir/builder.hpp"
#include "jit/ir/shortcuts.hpp"
#include "jit/math/float_bits.hpp"
#include "jit/math/polynomial.hpp"

#include <limits>
#include <numbers>
#include <span>

namespace scoria::jit {
namespace {

using ir::Value;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kPi = std::numbers::pi_v<float>;
constexpr auto kPiRemainder = static_cast<float>(std::numbers::pi - kPi);
/// Adding it rounds a float to an integer, which is left in the low bits.
constexpr float kRounder = 0x1.8p23F;

// Minimax fits, lowest power first.
/// (2^f - 1) / f on [0, 1].
constexpr float kExp2[] = {0.693152471F, 0.240152809F, 0.0558359214F, 0.0089733869F, 0.00188529337F};
/// log2(1 + m) / m, for 1 + m within a factor of the square root of two from one.
constexpr float kLog2[] = {1.44269496F,  -0.721352788F, 0.480923239F, -0.360239625F,
                           0.287098742F, -0.248877042F, 0.234042364F, -0.145811512F};
// (f(x) - x) / x^3 in powers of x^2, on [0, pi / 2], [0, 1] and [0, 1 / 2].
constexpr float kSin[] = {-0.166666595F, 0.00833306416F, -0.0001980944F, 2.60540012e-06F};
constexpr float kAtan[] = {-0.333284913F, 0.198978652F, -0.135445414F, 0.0848403831F, -0.0377961556F, 0.00810618685F};
constexpr float kAsin[] = {0.166655633F, 0.0754093435F, 0.0400072923F, 0.0500105883F};

Value oddPolynomial(Value x, Value square, std::span<const float> coefficients) {
    return fma(x * square, polynomial(square, coefficients), x);
}

Value clampKeepingNan(Value x, float low, float high) {
    return min(high, max(low, x));
}

Value flipSign(Value x, Value signBit) {
    return asFloat(asInt(x) ^ signBit);
}

/// Denormals count as zero.
Value log2OfMagnitude(Value x) {
    constexpr uint32_t kSqrtHalfBits = 0x3F3504F3;
    constexpr uint32_t kExponentMask = 0xFF800000;
    const Value magnitude = abs(x);
    const Value shifted = asInt(magnitude) - kSqrtHalfBits;
    const Value m = asFloat(asInt(magnitude) - (shifted & kExponentMask)) - 1.0F;
    const Value result = fma(m, polynomial(m, kLog2), toFloat(shiftRightSigned(shifted, 23)));
    const Value ofFinite = select(magnitude < std::numeric_limits<float>::min(), -kInfinity, result);
    return select(magnitude < kInfinity, ofFinite, magnitude);
}

Value integerPower(Value x, uint32_t exponent) {
    if (exponent == 1) {
        return x;
    }
    const Value even = integerPower(x * x, exponent / 2);
    return exponent % 2 == 1 ? even * x : even;
}

/// Unset unless the exponent is a constant that suits a few multiplications and a square root.
Value powByMultiplying(Value x, Value exponent) {
    constexpr double kMaxMultipliedExponent = 256;
    const double known = constantNumber(exponent).value_or(-1);
    if (!(known >= 0 && known <= kMaxMultipliedExponent)) {
        return {};
    }
    const auto whole = static_cast<uint32_t>(known);
    if (known == whole) {
        return whole == 0 ? numberLike(x, 1) : integerPower(x, whole);
    }
    if (known == whole + 0.5) {
        return whole == 0 ? sqrt(abs(x)) : integerPower(abs(x), whole) * sqrt(abs(x));
    }
    return {};
}

/// The sine of x - halfTurns * pi, which is at most a quarter turn unless x is too large to have a phase.
Value reducedSine(Value x, Value halfTurns) {
    const Value angle = fma(halfTurns, -kPiRemainder, fma(halfTurns, -kPi, x));
    return clampKeepingNan(oddPolynomial(angle, angle * angle, kSin), -1, 1);
}

/// The angle of a point in the first quadrant.
Value firstQuadrantAngle(Value y, Value x) {
    const Value isSteep = y > x;
    const Value ratio = select(isSteep, x, y) / select(isSteep, y, x);
    const Value angle = oddPolynomial(ratio, ratio * ratio, kAtan);
    return select(isSteep, kPi / 2 - angle, angle);
}

struct ReducedArcSine {
    Value isNearOne;
    Value angle; ///< acos(|x|) / 2 near one, and asin(|x|) elsewhere.
};

ReducedArcSine reducedArcSine(Value x) {
    const Value isNearOne = abs(x) > 0.5F;
    const Value square = select(isNearOne, fma(abs(x), -0.5F, 0.5F), x * x);
    return {isNearOne, oddPolynomial(select(isNearOne, sqrt(square), abs(x)), square, kAsin)};
}

} // namespace

Value exp2(Value x) {
    // The ends of the range give the scales zero and infinity, so results below the least normal are flushed.
    const Value clamped = clampKeepingNan(x, -127, 128);
    const Value whole = floor(clamped);
    const Value fraction = clamped - whole;
    const Value scale = asFloat(asInt(whole + (kRounder + 127)) << 23);
    return fma(fraction, polynomial(fraction, kExp2), 1.0F) * scale;
}

Value exp(Value x) {
    return exp2(x * std::numbers::log2e_v<float>);
}

Value log2(Value x) {
    return select(x <= -std::numeric_limits<float>::min(), std::numeric_limits<float>::quiet_NaN(), log2OfMagnitude(x));
}

Value log(Value x) {
    return log2(x) * std::numbers::ln2_v<float>;
}

Value pow(Value x, ir::Operand y) {
    const Value exponent = y.value.isSet() ? y.value : numberLike(x, y.real);
    const Value multiplied = powByMultiplying(x, exponent);
    return multiplied.isSet() ? multiplied : exp2(exponent * log2OfMagnitude(x));
}

Value powKeepingWholeNumbers(Value x, Value y) {
    if (const Value multiplied = powByMultiplying(x, y); multiplied.isSet()) {
        return multiplied;
    }
    // Powers of two aside, whose logarithm is exact, only a whole number has a whole power. Its root must be whole too,
    // and 3 to the 16th is too large for a float to tell from its neighbours, so y is a multiple of an eighth.
    const Value mayBeWhole = equal(floor(y * 8.0F), y * 8.0F) & equal(floor(x), max(x, 2.0F));
    ir::Vector4 result = {pow(x, y)};
    const auto round = [&] {
        constexpr float kErrorOfPow = 0x1p-20F;
        const Value whole = roundEven(result[0]);
        const Value isNear = abs(result[0] - whole) < whole * kErrorOfPow;
        result[0] = select(isNear | (equal(floor(y), y) & (y > 0.0F)), whole, result[0]);
    };
    replaceWhere(mayBeWhole, {&result, 1}, round, ir::Need::Rare);
    return result[0];
}

Value sin(Value x) {
    const Value rounded = fma(x, std::numbers::inv_pi_v<float>, kRounder);
    return flipSign(reducedSine(x, rounded - kRounder), asInt(rounded) << 31);
}

Value cos(Value x) {
    const Value rounded = fma(x, std::numbers::inv_pi_v<float>, 0.5F) + kRounder;
    return flipSign(reducedSine(x, rounded - kRounder - 0.5F), asInt(rounded) << 31);
}

Value tan(Value x) {
    return sin(x) / cos(x);
}

Value asin(Value x) {
    const auto [isNearOne, angle] = reducedArcSine(x);
    return copySign(select(isNearOne, fma(angle, -2.0F, kPi / 2), angle), x);
}

Value acos(Value x) {
    const auto [isNearOne, angle] = reducedArcSine(x);
    const Value ofMagnitude = select(isNearOne, angle + angle, kPi / 2 - angle);
    return select(x < 0.0F, kPi - ofMagnitude, ofMagnitude);
}

Value atan(Value x) {
    return copySign(firstQuadrantAngle(abs(x), numberLike(x, 1)), x);
}

Value atan2(Value y, Value x) {
    // Equal magnitudes include two zeros and two infinities, whose ratio is NaN.
    const Value ofEquals = select(equal(y, 0.0F), 0.0F, kPi / 4);
    const Value angle = select(equal(abs(y), abs(x)), ofEquals, firstQuadrantAngle(abs(y), abs(x)));
    return copySign(select(asInt(x) < 0, kPi - angle, angle), y);
}

Value sinh(Value x) {
    const Value growing = exp(abs(x));
    return copySign(fma(growing, 0.5F, -0.5F / growing), x);
}

Value cosh(Value x) {
    const Value growing = exp(abs(x));
    return fma(growing, 0.5F, 0.5F / growing);
}

Value tanh(Value x) {
    const Value decay = exp2(abs(x) * (-2 * std::numbers::log2e_v<float>));
    return copySign((1.0F - decay) / (1.0F + decay), x);
}

Value asinh(Value x) {
    return copySign(log(abs(x) + sqrt(fma(x, x, 1.0F))), x);
}

Value acosh(Value x) {
    return log(x + sqrt(fma(x, x, -1.0F)));
}

Value atanh(Value x) {
    return log((1.0F + x) / (1.0F - x)) * 0.5F;
}

} // namespace scoria::jit
