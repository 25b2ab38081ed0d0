#include "support/random_shader.hpp"

#include <random>
#include <span>

namespace scoria::test {
namespace {

using Rules = std::span<const char* const>;

// A grammar. @F stands for a vec4, @U for a uvec4, @B for a bool, @S for a statement and # for a digit below 4.
// The first two rules of each kind end the recursion.
constexpr const char* kFloats[] = {"f[#]",
                                   "given.wzxy * #.37",
                                   "(@F + @F)",
                                   "(@F - @F * @F)",
                                   "(@F * @F + @F)",
                                   "(@F / @F)",
                                   "(@F / @F.x)",
                                   "sin(@F)",
                                   "cos(@F * 1e#)",
                                   "tan(@F)",
                                   "atan(@F, @F)",
                                   "asin(fract(@F))",
                                   "exp(@F)",
                                   "log2(abs(@F))",
                                   "tanh(@F)",
                                   "pow(abs(@F), @F)",
                                   "sqrt(abs(@F))",
                                   "inversesqrt(abs(@F))",
                                   "normalize(@F)",
                                   "reflect(@F, @F)",
                                   "mod(@F, @F)",
                                   "min(@F, @F)",
                                   "round(@F * #.5)",
                                   "mix(@F, @F, @F)",
                                   "smoothstep(-1.5, 2.5, @F)",
                                   "fma(@F, @F, @F)",
                                   "(outerProduct(@F, @F) * @F)",
                                   "vec4(@U & 0xFFFFFFu) / 3e6",
                                   "vec4(dvec4(@F) / 3.0LF + dvec4(@U & 7u))",
                                   "(@F * 1e-39) * 1e37",
                                   "unpackHalf2x16(packHalf2x16(tame(@F).xy)).xyxy",
                                   "textureLod(picture, @F.xy, @F.x)",
                                   "table[@U.x % 6u]",
                                   "(@B ? @F : @F)"};
constexpr const char* kIntegers[] = {"u[#]",
                                     "uvec4(#, 77, 0xFFFF#, 0x9E3779B#u)",
                                     "(@U + @U)",
                                     "(@U * @U)",
                                     "(@U / @U)",
                                     "(@U % @U)",
                                     "(@U ^ @U >> @U)",
                                     "(@U << @U.y)",
                                     "uvec4(ivec4(@U) / ivec4(@U))",
                                     "uvec4(@F * 1e#)",
                                     "uvec4(ivec4(@F * 1e9))",
                                     "uvec4(findMSB(@U) + bitCount(@U))",
                                     "bitfieldReverse(@U)",
                                     "floatBitsToUint(tame(@F))",
                                     "uvec4(packSnorm4x8(@F))"};
constexpr const char* kConditions[] = {"(f[#].x < f[#].y)", "((u[#].z & 2u) == 0u)", "(dot(@F, @F) > 0.5)",
                                       "any(lessThan(@U, @U))", "(@B && !@B)"};
constexpr const char* kStatements[] = {
    "f[#] += tame(@F);",
    "u[#] ^= @U;",
    "f[#].zx = tame(@F).xy;",
    "table[@U.w % 6u] = tame(@F);",
    "if (@B) { @S @S } else { @S }",
    "for (uint i = u[#].x % 5u; i < 5u; ++i) { @S if (@B) { break; } @S if (@B) { continue; } @S }",
    "switch (@U.x & 3u) { case 0u: @S case 1u: @S break; default: @S }"};

class Generator {
public:
    explicit Generator(uint32_t seed) : random_(seed) {}

    std::string expand(std::string_view rule, int depth) {
        std::string text;
        for (size_t i = 0; i < rule.size(); ++i) {
            if (rule[i] == '#') {
                text += std::to_string(random_() % 4);
            } else if (rule[i] != '@') {
                text += rule[i];
            } else if (const char kind = rule[++i]; kind == 'S') {
                text += expand(pick(kStatements, depth - 2), depth - 1) + "\n";
            } else {
                const Rules rules = kind == 'F' ? Rules(kFloats) : kind == 'U' ? Rules(kIntegers) : Rules(kConditions);
                text += "(" + expand(pick(rules, depth), std::min(depth - 1, 1)) + ")";
            }
        }
        return text;
    }

private:
    const char* pick(Rules rules, int depth) { return rules[random_() % (depth > 0 ? rules.size() : 2)]; }

    std::mt19937 random_;
};

} // namespace

std::string randomShadeFunction(uint32_t seed) {
    return R"(
        layout(binding = 0) uniform sampler2D picture;
        vec4 tame(vec4 x) { return mix(vec4(0.5), x, lessThan(abs(x), vec4(1e3))); }
        vec4 shade(vec4 given) {
            vec4 f[4] = {given, given.yzwx - 0.5, given.zwxy * 3, -given.wxyz};
            uvec4 u[4] = {floatBitsToUint(given), uvec4(given * 50), floatBitsToUint(f[1]) >> 5, uvec4(1, 2, 3, 4)};
            vec4 table[6] = {f[0], f[1], f[2], f[3], f[0], f[1]};)" +
           Generator(seed).expand("@S @S @S @S @S @S @S @S @S @S", 4) + R"(
            return tame(f[0] + f[1] + f[2] + f[3] + table[u[0].x % 6u]) + vec4((u[0] ^ u[1] ^ u[2] ^ u[3]) % 251u) / 99;
        })";
}

} // namespace scoria::test
