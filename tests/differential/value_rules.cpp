// Rules that touch no memory but the invocation's variables and what is given. A NaN's sign and payload may differ, so
// floats become integers only through `bits` or `tame`. No integer is divided by zero or shifted too far.
#include "rules.hpp"

namespace scoria::differential {
namespace {

void addFloats(Grammar& grammar) {
    grammar.add('F', {"f#", "f#", "f#.$$$$"}, 4);
    grammar.add('F',
                {"vec4(0)", "vec4(1)", "vec4(-1)", "vec4(0, 1, -1, 2).$$$$", "vec4(#.37, -0.#1, 3, 0.5)", "push.f",
                 "uniforms.f[#]", "given.f[i]", "vec4(kFloat#)", "vec4(f#.xyz, 1)", "vec4(f#.xy, 0, 1)"},
                2);
    grammar.add('F',
                {"@F * @F + @F", "@F - @F * @F", "@F * @F - @F", "@F * @F + @F * @F", "@F * @F.$ + (@F * @F.w + @F)",
                 "@F + @F", "@F - @F", "@F * @F", "@F * @F.$", "-@F", "@F / @F", "@F / @F.$", "@F / @F.w + @F",
                 "vec4(@F.xyz / @F.$, 1)", "vec4(dot(@F, @F))", "uniforms.m[# / 2] * @F", "@F * given.m[# / 2]",
                 "mix(@F, @F, @F)", "fma(@F, @F, @F)"},
                4);
    grammar.add('F', {"@B ? @F : @F", "min(@F, @F)", "max(@F, @F)", "abs(@F)", "clamp(@F, 0.0, 1.0)", "fract(@F)",
                      "vec4(@U & 0xFFFFu) / 3e4", "vec4(ivec4(@U)) * 1e-9", "given.f[@U.$ % 64u]",
                      "uniforms.f[@U.$ & 63u]", "mix(@F, @F, lessThan(@F, @F))"});
}

void addIntegers(Grammar& grammar) {
    grammar.add('U', {"u#", "u#", "u#.$$$$"}, 4);
    grammar.add('U',
                {"uvec4(#)", "uvec4(0, 1, 0xFFFFFFFFu, 0x80000000u).$$$$", "uvec4(#, 77, 0xFFFF#, 0x9E3779B#u)",
                 "push.u", "uniforms.u[#]", "given.u[i]", "uvec4(kWord#)", "uvec4(i)", "uvec4(id)",
                 "id * #u + uvec4(0, 1, 2, 3)"},
                2);
    grammar.add('U',
                {"@U + @U", "@U - @U", "@U * @U", "@U ^ @U", "@U & @U", "@U | @U", "~@U", "@U >> (@U & 31u)",
                 "@U << (@U.$ & 31u)", "@U >> 1#", "@U / max(@U, 1u)", "@U % 1#u", "min(@U, @U)", "@B ? @U : @U",
                 "bits(@F)", "bits(@F)", "uvec4(ivec4(tame(@F) * 1e#))", "given.u[@U.$ & 63u]", "uvec4(@B)"},
                3);
    grammar.add('B',
                {"f#.$ < f#.$", "(u#.$ & 2u) == 0u", "u#.$ % 3u != 0u", "id % 1#u < 5u", "(push.u.$ & 1u) != 0u",
                 "kWord# == 1u", "i == #u", "@F.$ > @F.$", "@F.$ == @F.$", "@F.$ <= 0.#", "!(@F.$ >= 0.0)",
                 "@U.$ < @U.$", "int(@U.$) < int(@U.$)", "any(lessThan(@U, @U))", "all(notEqual(@F, @F))", "@B && @B",
                 "@B || @B", "@B != @B"},
                3);
}

void addStatements(Grammar& grammar) {
    grammar.add('S',
                {"f# += tame(@F);", "f# = tame(@F) - f#;", "f#.zx = @F.xy;", "f#.$ = @F.$;", "u# ^= @U;",
                 "u# += bits(@F);", "u#.$ = @U.$;", "u# = u# * 5u + @U;", "u# += bits(unfused(@F, @F, @F));",
                 "{ vec4 twice = @F * @F; f# = tame(twice + @F); u# += bits(twice); }"},
                3);
    grammar.add('S',
                {"if (@B) {\n@S@S}", "if (@B) {\n@S} else {\n@S}", "if (@B) {\n@S} else if (@B) {\n@S@S}",
                 "for (uint i = @U.$ % 5u; i < 4u; ++i) {\n@L@L}", "for (uint i = 0u; i < #u; ++i) {\n@L@L}",
                 "for (uint i = 0u; i < push.few; ++i) {\n@L@L@L}",
                 "{ uint i = 0u; do {\n@L@L} while (++i < 3u && @B); }",
                 "for (uint i = 0u; ; ++i) {\n@S if (i >= (u#.$ & 3u)) { break; }\n@L}",
                 "switch (@U.$ & 3u) {\ncase 0u: {\n@S} break; case 1u: break; default: {\n@S} break; }",
                 "switch (int(@U.$ % 7u) - 2) {\ncase -1: case 3: {\n@S} break; case 0: if (@B) { break; }\n@S}"},
                3);
    grammar.add('L', {"if (@B) { break; }", "if (@B) { continue; }", "if (@B) {\n@S break; }",
                      "if (@B) {\n@L continue; }", "if (@B) {\n@L} else {\n@L}",
                      "switch (@U.$ & 3u) {\ncase 1u: continue; case 2u: {\n@L} break; default: {\n@S} break; }"});
    grammar.add('T', {"u#.$ += id;", "for (uint i = 0u; i < push.few; ++i) {\n@T@T}",
                      "if ((push.u.$ & 4u) != 0u) {\n@T@T} else {\n@T}"});
}

} // namespace

void addCoreRules(Grammar& grammar) {
    addFloats(grammar);
    addIntegers(grammar);
    addStatements(grammar);
}

void addFallThroughRules(Grammar& grammar) {
    grammar.add('S', {"switch (@U.$ & 3u) {\ncase 0u: {\n@S} case 1u: {\n@S} break; default: {\n@S} break; }",
                      "switch (@U.$ % 5u) {\ncase 4u: if (@B) { break; } default: {\n@S} case 1u: {\n@S} break; }"});
    grammar.add('L', {"switch (@U.$ & 3u) {\ncase 2u: {\n@L} case 1u: continue; default: {\n@S} break; }"});
}

void addMathRules(Grammar& grammar) {
    grammar.add('F',
                {"sin(@F)", "cos(@F * 1e#)", "tan(@F.$).xxxx", "atan(@F.$, @F.$).xxxx", "asin(fract(@F.$)).xxxx",
                 "exp(@F)", "exp2(@F)", "log2(abs(@F))", "tanh(@F.$).xxxx", "pow(abs(@F.$), @F.$).xxxx",
                 "pow(abs(@F), vec4(#.5))", "pow(abs(@F), vec4(kFloat#))", "sqrt(abs(@F))", "inversesqrt(abs(@F))"});
    grammar.add('F',
                {"normalize(@F)",
                 "vec4(length(@F.xyz))",
                 "vec4(distance(@F, @F))",
                 "reflect(@F, @F)",
                 "refract(@F, @F, 0.#)",
                 "faceforward(@F, @F, @F)",
                 "vec4(cross(@F.xyz, @F.xyz), 0)",
                 "mod(@F, @F)",
                 "roundEven(@F * #.5)",
                 "floor(@F)",
                 "ceil(@F)",
                 "trunc(@F)",
                 "sign(@F)",
                 "step(@F, @F)",
                 "smoothstep(-1.5, 2.5, @F)",
                 "outerProduct(@F, @F) * @F",
                 "vec4(determinant(mat2(@F)))",
                 "inverse(mat2(@F))[1].xyxy",
                 "(@F * 1e-39) * 1e37",
                 "ldexp(@F, ivec4(@U & 7u) - 4)",
                 "unpackHalf2x16(packHalf2x16(tame(@F).xy)).xyxy",
                 "unpackUnorm4x8(@U.$)",
                 "unpackSnorm2x16(@U.$).xyyx"},
                2);
}

void addBitRules(Grammar& grammar) {
    grammar.add('U',
                {"uvec4(findMSB(@U))", "uvec4(findMSB(ivec4(@U)))", "uvec4(findLSB(@U))", "uvec4(bitCount(@U))",
                 "bitfieldReverse(@U)", "bitfieldExtract(@U, int(@U.$ & 15u), 1#)",
                 "uvec4(bitfieldExtract(ivec4(@U), 1#, int(@U.$ & 15u)))",
                 "bitfieldInsert(@U, @U, int(@U.$ & 15u), int(@U.$ % 17u))", "uvec4(ivec4(@U) >> ivec4(@U & 31u))",
                 "uvec4(ivec4(@U) / ivec4((@U >> 9) + 1u))", "uvec4(ivec4(@U) / -1#)",
                 "uvec4(ivec4(@U >> 1) % ivec4((@U & 255u) + 1u))", "uvec4(abs(ivec4(@U)))",
                 "uvec4(clamp(ivec4(@U), -9#, 7#))", "uvec4(packSnorm4x8(tame(@F)))",
                 "uvec4(packUnorm2x16(tame(@F).xy))"},
                2);
}

void addTwoResultRules(Grammar& grammar) {
    grammar.add('S', {"{ uvec4 high, low; umulExtended(@U, @U, high, low); u# ^= high; u# += low; }",
                      "{ ivec4 high, low; imulExtended(ivec4(@U), ivec4(@U), high, low); u# ^= uvec4(high); }",
                      "{ uvec4 carry, sum = uaddCarry(@U, @U, carry); u# += carry + sum; }",
                      "{ ivec4 power; f# = frexp(tame(@F), power); u# += uvec4(power); }"});
}

void addNarrowRules(Grammar& grammar) {
    grammar.add('N', {"Narrow(u#)", "Narrow(ivec4(u#.$$$$))", "Narrow(#)", "Narrow(push.u)", "Narrow(@U)", "@N + @N",
                      "@N - @N", "@N * @N", "@N * Narrow(@U)", "@N ^ @N", "~@N", "-@N", "@N / Narrow((@U & 63u) + 1u)",
                      "@N >> Narrow(@U & 7u)", "@N << Narrow(@U & 7u)", "min(@N, @N)", "max(@N, @N)", "@B ? @N : @N",
                      "Narrow(fract(tame(@F)) * 127.0)"});
    grammar.add('U', {"uvec4(@N)", "uvec4(i64vec4(@N) >> 2#)"}, 2);
    grammar.add('F', {"vec4(@N) / 1e#"});
    grammar.add('B', {"@N.$ < @N.$", "any(equal(@N, @N))"});
    grammar.add('S', {"u# += uvec4(@N) + uvec4(u64vec4(@N) >> 32);"});
}

void addRealRules(Grammar& grammar) {
    grammar.add('R', {"Real(f#)", "Real(f#.$$$$)", "Real(0, 1, -1, 3).$$$$", "Real(@F)", "Real(@U & 255u)",
                      "@R * @R + @R", "@R - @R * @R", "@R / @R", "@R / @R.$", "@R + @R", "Real(dot(@R, @R))",
                      "sqrt(abs(@R))", "floor(@R)", "min(@R, @R)", "fma(@R, @R, @R)", "@B ? @R : @R"});
    grammar.add('F', {"vec4(@R)"}, 2);
    grammar.add('B', {"@R.$ < @R.$", "isnan(@F.$) || isinf(@F.$)", "isnan(@R.$)"});
    // What single precision drops from a double must show too.
    grammar.add('S', {"{ Real r = @R; u# += bits(vec4(r)) + bits(vec4(r - Real(vec4(r)))); }"});
}

void addArrayRules(Grammar& grammar) {
    // Without `i`, a specialisation constant could index a constant vector, for which glslang 12 writes invalid code.
    grammar.add('F', {"table[#]", "table[@U.$ % 5u]", "vec4(@F[(@U.$ + i) & 3u])", "pairs[@U.$ % 3u].f"});
    grammar.add('U', {"uvec4(words[i])", "uvec4(words[@U.$ % 24u])", "uvec4(pairs[# / 2].u[@U.$ & 1u])"});
    grammar.add('S',
                {"table[@U.$ % 5u] = tame(@F);", "table[i & 3u].$ += @F.$;", "words[@U.$ % 24u] ^= @U.$;",
                 "words[i + #u] = @U.$;", "f#[@U.$ & 3u] = @F.$;", "pairs[@U.$ % 3u] = pairs[@U.$ % 3u];",
                 "pairs[@U.$ % 3u] = Pair(@F, uint[2](@U.$, @U.$));",
                 "{ vec4 near[3] = {@F, f#, f#}; near[@U.$ % 3u].$ = @F.$; f# = near[@U.$ % 3u]; }",
                 "{ mat4 m = uniforms.m[# / 2]; m[@U.$ & 3u] = @F; f# += tame(transpose(m)[@U.$ & 3u]); }"},
                2);
}

void addDerivativeRules(Grammar& grammar) {
    grammar.add('T',
                {"f# += tame(dFdx(@F));", "f# += tame(dFdyFine(@F));", "u# += bits(fwidth(@F));",
                 "f# += tame(dFdxCoarse(@F) * @F + dFdy(@F));"},
                3);
}

void addQuadRules(Grammar& grammar) {
    grammar.add('T',
                {"u# += subgroupQuadSwapHorizontal(@U);", "f# += tame(subgroupQuadSwapDiagonal(@F));",
                 "u#.$ ^= subgroupQuadBroadcast(@U.$, #u);"},
                2);
}

} // namespace scoria::differential
