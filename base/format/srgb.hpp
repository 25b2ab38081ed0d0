// The sRGB transfer function for 8-bit codes, as minimax polynomials with the lowest power first. They are evaluated
// by Horner's rule with fused multiply-adds, which takes a few vector instructions where a table would take a gather.
#pragma once

#include <array>
#include <cstdint>

namespace scoria::srgb {

/// The linear value of one code in the straight part of the curve.
inline constexpr float kToeStep = 1.0F / (255.0F * 12.92F);
inline constexpr float kLastToeCode = 10.0F;
inline constexpr float kLastToeValue = 0.0031308F;

/// From a code to its linear value, within 0.00009 and 0.16%. It gives exactly 1 for 255.
inline constexpr std::array<float, 6> kDecode = {0.00093841122F,  0.000125985418F,  8.06782646e-06F,
                                                 3.92201542e-08F, -6.74546946e-11F, 7.16155244e-14F};

/// The same for filters, in 16-bit fixed point. With x as the code times 257, and each product shifted down by 16, the
/// linear value is x max(toe, a + x (b + x (c - x (d - x e)))) over `kFixedOne`. It is within 0.0005 and a quarter of a
/// code, and no step leaves 16 unsigned bits.
inline constexpr std::array<uint32_t, 5> kFixedDecode = {1808, 11718, 35352, 24910, 8575};
inline constexpr uint32_t kFixedToe = 2558;
inline constexpr uint32_t kFixedOne = 32540;

/// From the square root of a linear value to its code, within 0.04.
inline constexpr std::array<float, 7> kEncode = {-10.7493029F, 401.124146F, -479.010529F, 972.153259F,
                                                 -1232.55359F, 831.517151F, -227.481201F};

} // namespace scoria::srgb
