#include "shader_text.hpp"

#include <fmt/format.h>

#include <ranges>

namespace scoria::differential {
namespace {

std::string extension(const char* name) {
    return fmt::format("#extension GL_{} : require", name);
}

/// program.hpp numbers the bindings, and resources.cpp fills them.
const std::vector<Declaration>& commonDeclarations() {
    static const std::vector<Declaration> declarations = {
        {"_t", extension("EXT_shader_explicit_arithmetic_types")},
        {"wide.", extension("EXT_shader_atomic_int64") + "\n" + extension("EXT_shader_atomic_float")},
        {"Narrow", extension("EXT_shader_explicit_arithmetic_types")},
        {"Real", extension("EXT_shader_explicit_arithmetic_types")},
        {"64vec", extension("EXT_shader_explicit_arithmetic_types")},
        {"buffer_reference", extension("EXT_buffer_reference") + "\n" + extension("EXT_buffer_reference_uvec2")},
        {"nonuniformEXT", extension("EXT_nonuniform_qualifier")},
        {"demote", extension("EXT_demote_to_helper_invocation")},
        {"helperInvocationEXT", extension("EXT_demote_to_helper_invocation")},
        {"spirv_execution_mode", extension("EXT_spirv_intrinsics")},
        {"image2D", extension("EXT_shader_image_load_formatted")},
        {"ubgroup", extension("KHR_shader_subgroup_arithmetic") + "\n" + extension("KHR_shader_subgroup_ballot") +
                        "\n" + extension("KHR_shader_subgroup_vote") + "\n" + extension("KHR_shader_subgroup_quad") +
                        "\n" + extension("KHR_shader_subgroup_clustered") + "\n" +
                        extension("KHR_shader_subgroup_shuffle") + "\n" +
                        extension("KHR_shader_subgroup_shuffle_relative")},
        {"push.", "layout(push_constant) uniform Push {\n"
                  "vec4 f; uvec4 u; uvec2 own, ownAgain, given, nodes, wild; uint one, few, sound; } push;"},
        {"uniforms.", "layout(binding = 0) uniform Uniforms { vec4 f[64]; uvec4 u[64]; mat4 m[2]; } uniforms;"},
        {"given.", "layout(binding = 1) readonly buffer Given { vec4 f[64]; uvec4 u[64]; mat4 m[2]; } given;"},
        {"parents[", "layout(binding = 2) restrict readonly buffer Parents { uint parents[]; };"},
        {"counters.", "layout(binding = 3) buffer Counters {\n"
                      "uint broken, noted, swapped, ticket, served, sums[8], ors[8], ands[8], xors[8], highest[8];\n"
                      "int lowest[8]; } counters;"},
        {"wide.", "layout(binding = 3) buffer Wide {\n"
                  "layout(offset = 216) float floats[2]; uint64_t sums[2]; int64_t highest; } wide;"},
        {"Node", "layout(buffer_reference) buffer Node;\n"
                 "layout(buffer_reference) readonly buffer Node { uvec4 value; Node next; uint more; };"},
        {"Nodes(", "layout(buffer_reference) readonly buffer Nodes { Node at[8]; };"},
        {"ReadOnly", "layout(buffer_reference, buffer_reference_align = 4) readonly buffer ReadOnly { uint at[]; };"},
        {"Words(", "layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint at[]; };"},
        {"Halves(", "layout(buffer_reference, buffer_reference_align = 2) buffer Halves { uint16_t at[]; };"},
        {"Bytes(", "layout(buffer_reference, buffer_reference_align = 1) buffer Bytes { uint8_t at[]; };"},
        {"id", "uint id, i = 0u; vec4 f2, f3; uvec4 u2, u3;"},
        {"tame(", "vec4 tame(vec4 x) { return mix(vec4(0.5), x, lessThan(abs(x), vec4(1e3))); }"},
        {"bits(", "uvec4 bits(vec4 x) { return floatBitsToUint(mix(vec4(7), x, equal(x, x))); }"},
        // glslang spreads `precise` to all that feeds it within a function, and with structures never stops.
        {"unfused(", "vec4 unfused(vec4 a, vec4 b, vec4 c) { precise vec4 sum = a * b + c; return sum; }"},
        {"scramble(", "uint scramble(uint x) { x *= 0x9E3779B1u; return x ^ x >> 15; }"},
        {"note(", "void note(uint old, uint now) { atomicAdd(counters.noted, scramble(now) - scramble(old)); }"},
        {"claim(", "void claim(bool holds) { if (!holds) { atomicOr(counters.broken, 1u); } }"},
        {"ifActive(",
         "uvec4 ifActive(uvec4 v, uint lane) {\n"
         "uint on = subgroupBallot(true).x; return lane < 32u && (on >> lane & 1u) != 0u ? v : uvec4(9); }"},
        {"fromLane(", "uvec4 fromLane(uvec4 v, uint lane) { return ifActive(subgroupShuffle(v, lane), lane); }"},
        {"table[", "vec4 table[5];", "table = vec4[5](f0, f1, f2, f3, -f0);", "f3 += table[u0.x % 5u];"},
        {"words[", "uint words[24];", "for (uint k = 0u; k < 24u; ++k) { words[k] = id * k; }",
         "u3.x += words[u0.y % 24u];"},
        {"pairs[", "struct Pair { vec4 f; uint u[2]; }; Pair pairs[3];",
         "pairs[0] = Pair(f0, uint[2](id, 1u)); pairs[1] = Pair(f1, uint[2](2u, u0.x)); pairs[2] = pairs[0];",
         "f2 += pairs[u0.z % 3u].f; u3.y += pairs[1].u[u0.w & 1u];"},
    };
    return declarations;
}

constexpr const char* kParameters = "(inout vec4 f0, vec4 f1, inout uvec4 u0, uvec4 u1)";
constexpr const char* kStart = "vec4 f1 = push.f; f2 = given.f[id % 61u]; f3 = f0.wzxy * 0.7;\n"
                               "uvec4 u0 = given.u[id % 59u] + id, u1 = push.u; u2 = uvec4(id); u3 = u0.yzwx >> 7;\n";
constexpr const char* kDigest = "uvec4 digest = ((bits(f0) * 31u + bits(f1)) * 31u + bits(f2)) * 31u + bits(f3);\n"
                                "digest = (((digest * 31u + u0) * 31u + u1) * 31u + u2) * 31u + u3;\n";

/// Adds rules that call the functions. Each may call those before it.
std::string writeFunctions(Grammar& grammar, Random& random, int size) {
    std::string text;
    for (uint32_t function = random.oneOf({0, 0, 1, 2}); function > 0; --function) {
        Grammar inside = grammar;
        inside.add('S', {"if (@B) { return; }", "if (@B) {\n@S return; }"});
        text += fmt::format("void call{}{} {{\n{}}}\n", function, kParameters, inside.expand("@S@S", size / 5));
        grammar.add(
            'S', {fmt::format("call{}(f0, @F, u0, @U);", function), fmt::format("call{}(f1, f#, u1, u#);", function)});
    }
    return text;
}

} // namespace

std::string writeShader(Grammar grammar, Random& random, const ShaderParts& parts, int size) {
    const std::string functions = writeFunctions(grammar, random, size);
    std::string body = grammar.expand("@T@T@T", size / 2);
    if (!parts.exits.empty()) {
        grammar.add('S', parts.exits, 2);
    }
    body += grammar.expand("@S@S", size / 2);
    const std::string finish = kDigest + grammar.expand(parts.finish, 4);

    std::string used = parts.interface + functions + parts.start + kStart + body + finish;
    Declaration all;
    for (const auto* declarations : {&parts.declarations, &commonDeclarations()}) {
        for (const Declaration& declaration : *declarations | std::views::reverse) {
            if (used.find(declaration.name) != std::string::npos) {
                used += declaration.text + declaration.before + declaration.after;
                all.text.insert(0, declaration.text + "\n");
                all.before += declaration.before.empty() ? "" : declaration.before + "\n";
                all.after += declaration.after.empty() ? "" : declaration.after + "\n";
            }
        }
    }
    return all.text + parts.interface + functions + "void main() {\n" + parts.start + kStart + all.before + body +
           all.after + finish + "}\n";
}

} // namespace scoria::differential
