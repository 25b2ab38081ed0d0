// Rules that reach memory or other invocations. None races: an invocation writes only what it owns, or uses atomics
// that commute, or stands between barriers.
#include "rules.hpp"

namespace scoria::differential {

void addStrayRules(Grammar& grammar) {
    grammar.add('U', {"uvec4(parents[@U.$ & 63u])", "uvec4(parents[id + 2#u])"});
}

void addGuardedRules(Grammar& grammar) {
    grammar.add('S', {"{ uint n = @U.$ & 7u; if ((n & 1u) == 0u) { for (; n != 0u; n -= 2u) { u# += @U; } } }",
                      "{ uint n = @U.$ & 31u; if (n < 16u) { for (; n != 0u; n = parents[n]) { u#.$ += n; } } }"});
    grammar.add(
        'S',
        {"{ uint k = @U.$ & 7u; if ((push.sound >> k & 1u) != 0u) { u# ^= Nodes(push.nodes).at[k].value; } }",
         "if (@B && (push.sound & 1u) != 0u) { u# += Nodes(push.nodes).at[0].value; }",
         "{ Node n = Nodes(push.nodes).at[7]; while (n.more != 0u && @B) { n = n.next; u# += n.value; } }",
         "if ((@U.$ | push.one) == 0u) { u# ^= Node(push.wild).value; }",
         "if (push.one == 0u) { u# ^= Node(push.wild).next.value; }",
         "if ((@U.$ | push.one) == 0u) { f#.$ += float(ReadOnly(push.wild).at[#]); }",
         "for (uint i = 1u; i < push.one; ++i) { u#.$ += ReadOnly(push.wild).at[#]; }",
         "for (uint i = 0u; i < 3u; ++i) {\n@S if ((u#.$ | push.one) != 0u) continue; u# += Node(push.wild).value; }",
         "{ uint k = @U.$ >> (@U.$ & 31u) >> 4; u#.$ += k < 512u ? ReadOnly(push.given).at[k] : k; }",
         "{ Node n = Node(push.wild); if (@B) { n = Nodes(push.nodes).at[7]; u# += n.value; } }",
         "{ bool b = @B; ReadOnly p = ReadOnly(b ? push.given : push.wild); if (b) { u#.$ += p.at[id & 255u]; } }"},
        2);
}

void addLinkRules(Grammar& grammar) {
    grammar.add('S',
                {"u# += Node(link.xy).value;", "u#.$ ^= ReadOnly(push.given).at[link.w];",
                 "for (uint n = link.z; n != 0u; n = parents[n]) { f# += given.f[n]; }",
                 "for (uint n = link.z; n != 0u; n -= 2u) { u#.$ = u#.$ * 3u + n; }",
                 "for (Node n = Node(link.xy); n.more != 0u; n = n.next) { u# ^= n.value; }"},
                4);
}

void addIdempotentAtomicRules(Grammar& grammar) {
    grammar.add('S', {"atomicOr(counters.ors[@U.$ & 7u], 1u << (@U.$ & 31u));",
                      "atomicOr(counters.ors[id / 32u & 7u], 1u << (id & 31u));",
                      "atomicMax(counters.highest[#], @U.$);", "atomicMin(counters.lowest[@U.$ & 3u], int(@U.$));",
                      "atomicAnd(counters.ands[i & 7u], ~(1u << (@U.$ & 31u)));"});
}

void addCountingAtomicRules(Grammar& grammar) {
    // What an atomic returns depends on the order, but the sum of scramble(new) - scramble(old) does not, if it
    // takes in every change of a word. So only the second half of each array is noted.
    grammar.add('S',
                {"atomicAdd(counters.sums[#], 1u);", "atomicAdd(counters.sums[@U.$ & 3u], @U.$);",
                 "atomicXor(counters.xors[i & 3u], @U.$);",

                 "{ uint v = @U.$, old = atomicAdd(counters.sums[4 + #], v); note(old, old + v); }",
                 "{ uint old = atomicAdd(counters.sums[@U.$ & 7u | 4u], 1u); note(old, old + 1u); }",
                 "{ uint v = @U.$, old = atomicMax(counters.highest[4 + #], v); note(old, max(old, v)); }",
                 "{ uint v = @U.$, old = atomicXor(counters.xors[4 + #], v); note(old, old ^ v); }",
                 "{ int v = int(@U.$), old = atomicMin(counters.lowest[7], v); note(uint(old), uint(min(old, v))); }"},
                2);
}

void addWideAtomicRules(Grammar& grammar) {
    // Small whole numbers add exactly, in any order.
    grammar.add('S',
                {"atomicAdd(wide.sums[# / 2], uint64_t(@U.$) << 1#);", "atomicMax(wide.highest, int64_t(@U.$) * -7);",
                 "atomicAdd(wide.floats[@U.$ & 1u], float(@U.$ & 1u));",
                 "{ uint v = @U.$, guess = 0u, old;\n"
                 "while ((old = atomicCompSwap(counters.swapped, guess, guess + v)) != guess && !isHelper) { guess = "
                 "old; } }"});
}

void addLoneSubgroupRules(Grammar& grammar) {
    grammar.add('S', {"{ uint k = @U.$ & 3u; for (;;) { uint first = subgroupBroadcastFirst(k);\n"
                      "if (first == k) { u# += given.u[first]; break; } } }",
                      "{ bool b = @B; if (subgroupAny(b)) { if (b) {\n@S} } }",
                      "{ uint v = @U.$; u#.$ += subgroupInclusiveAdd(v) - subgroupExclusiveAdd(v); }",
                      "u# += subgroupShuffle(@U, gl_SubgroupInvocationID);"});
}

void addStreamRules(Grammar& grammar, bool narrow) {
    grammar.add('I', {"id", "id + #u", "id + i", "id * #u + #u", "id / 2u", "id ^ 1#u", "id % 8u + id / 8u * 16u",
                      "(id + #u) & 15u", "id / 4u * 4u", "max(id, 1#u) - 3u", "local + gl_WorkGroupID.x",
                      "gl_GlobalInvocationID.x + push.few", "min(id, 2#u)", "id + (u#.$ & 1u)"});
    grammar.add('U',
                {"uvec4(stream[@I])", "uvec4(stream[@I], stream[@I], stream[@I], stream[@I])", "quads[@I / 4u]",
                 "quads[id].$$$$", "uvec4(@B ? stream[@I] : 0u)"},
                2);
    grammar.add('S',
                {"{ uint k = @I; u# += uvec4(stream[k], stream[k + 1u], stream[k + 2u], stream[k + 3u + #u]); }",
                 "{ uint k = @I; u#.xy ^= uvec2(stream[k + 1u + #u], stream[k]); }"},
                2);
    if (narrow) {
        grammar.add('U', {"uvec4(octets[@I])", "uvec4(shorts[@I])", "uvec4(unpack32(longs[@I / 2u]).xyxy)"});
        grammar.add('S', {"{ uint k = @I; u# += uvec4(octets[k], octets[k + 1u], shorts[k], shorts[k + 1u]); }"});
    }
}

void addOwnMemoryRules(Grammar& grammar) {
    grammar.add('U', {"uvec4(own[slot(#u)])", "uvec4(own[slot(@U.$ & 7u)])",
                      "uvec4(own[slot(4u)], own[slot(5u)], own[slot(6u)], own[slot(7u)])"});
    grammar.add('S',
                {"own[slot(#u)] = @U.$;", "own[slot(@U.$ & 7u)] += @U.$;", "own[slot(i & 7u)] ^= @U.$;",
                 "{ uvec4 v = @U; own[slot(4u)] = v.x; own[slot(5u)] = v.y; own[slot(6u)] = v.z; }",
                 "u#.$ += atomicAdd(own[slot(#u)], @U.$);", "u#.$ ^= atomicExchange(own[slot(#u)], @U.$);",
                 "{ uint k = slot(#u), old = own[k]; u#.$ += atomicCompSwap(own[k], old ^ uint(@B), @U.$); }"},
                2);
}

void addAliasRules(Grammar& grammar) {
    grammar.add('U', {"uvec4(ownAgain[slot(#u)])", "uvec4(ownAgain[slot(@U.$ & 7u)])",
                      "uvec4(ReadOnly(push.ownAgain).at[slot(#u)])", "uvec4(Words(push.own).at[slot(i & 7u)])",
                      "uvec4(Bytes(push.own).at[slot(#u) * 4u + #u])"});
    grammar.add('S', {"Words(push.own).at[slot(#u)] = @U.$;", "Words(push.ownAgain).at[slot(@U.$ & 7u)] += @U.$;",
                      "Bytes(push.ownAgain).at[slot(#u) * 4u + (@U.$ & 3u)] = uint8_t(@U.$);",
                      "Halves(push.own).at[slot(#u) * 2u + #u / 2u] += uint16_t(@U.$);"});
    // A claim holds whatever the reference does.
    grammar.add('S', {"{ uint k = slot(#u), v = ownAgain[k] + @U.$; own[k] = v; claim(ownAgain[k] == v); }",
                      "{ uint k = slot(#u); ReadOnly p = ReadOnly(push.ownAgain); uint v = p.at[k] ^ @U.$;\n"
                      "Words(push.own).at[k] = v; claim(p.at[k] == v); }",
                      "for (uint i = 0u; i < push.few; ++i) { own[slot(1u)] = i; claim(ownAgain[slot(1u)] == i); }",
                      "{ uint k = slot(#u), v = ownAgain[k]; atomicAdd(own[k], 3u); claim(ownAgain[k] == v + 3u); }"});
}

void addSharedMemoryRules(Grammar& grammar) {
    grammar.add('U', {"uvec4(tile[(local + #u) % kSize])", "uvec4(tile[@U.$ % kSize])", "uvec4(tile[0])"});
    grammar.add('S', {"atomicAdd(tally[@U.$ & 1u], @U.$);", "mine[local].$ += @U.$;", "u# ^= mine[local];",
                      "{ uint v = @U.$, old = atomicAdd(tally[2 + # / 2], v); note(old, old + v); }"});
    grammar.add('T',
                {"{ uint v = @U.$; barrier(); tile[local] = v; barrier(); }",
                 "{ uint v = @U.$; barrier(); if (local == #u % kSize) { tile[0] = v; } barrier(); }",
                 "barrier(); u#.$ += tally[#]; u# += mine[kSize - 1u - local]; barrier();",
                 "for (uint d = 1u; d < kSize; d *= 2u) { uint v = local >= d ? tile[local - d] : 0u;\n"
                 "barrier(); tile[local] += v; barrier(); }"},
                4);
}

void addNeighbourRules(Grammar& grammar) {
    grammar.add('T',
                {"{ uint k = slotOf(id - local + (local + 1u + #u) % kSize, #u); memoryBarrierBuffer(); barrier();\n"
                 "u#.$ += own[k]; memoryBarrierBuffer(); barrier(); }"},
                2);
}

// Scoria's lanes reconverge at merge blocks, so which are active is defined. Others are never read.
void addSubgroupRules(Grammar& grammar) {
    grammar.add('U',
                {"uvec4(gl_SubgroupInvocationID, gl_SubgroupID, gl_SubgroupLtMask.x, gl_NumSubgroups)",
                 "uvec4(subgroupAdd(@U.$))", "uvec4(subgroupInclusiveAdd(@U.$))", "uvec4(subgroupExclusiveMax(@U.$))",
                 "uvec4(subgroupMin(int(@U.$)))", "uvec4(subgroupXor(@U.$))", "uvec4(subgroupExclusiveMul(@U.$))",
                 "uvec4(subgroupClusteredOr(@U.$, 4))", "subgroupBroadcastFirst(@U)", "subgroupBallot(@B).xxxx",
                 "uvec4(subgroupBallotExclusiveBitCount(subgroupBallot(@B)))",
                 "subgroupShuffle(@U, subgroupBallotFindMSB(subgroupBallot(true)))",
                 "ifActive(subgroupShuffleXor(@U, 2u), gl_SubgroupInvocationID ^ 2u)",
                 "ifActive(subgroupShuffleUp(@U, 1u), gl_SubgroupInvocationID - 1u)",
                 "ifActive(subgroupQuadSwapDiagonal(@U), gl_SubgroupInvocationID ^ 3u)",
                 "ifActive(subgroupBroadcast(@U, 5u), 5u)", "fromLane(@U, @U.$ % gl_SubgroupSize)"},
                3);
    grammar.add('F', {"vec4(subgroupAdd(@F.$))", "vec4(subgroupInclusiveMin(tame(@F).$))"});
    grammar.add('B', {"subgroupElect()", "subgroupAny(@B)", "subgroupAll(@B)", "subgroupAllEqual(@U.$ & 1u)"});
    grammar.add('S', {"u#.$ += subgroupBallot(true).x;", "u#.$ += subgroupExclusiveAdd(@U.$);",
                      "{ uint k = @U.$ & 3u; for (;;) { if (subgroupBroadcastFirst(k) == k) {\n@S break; } } }"});
}

} // namespace scoria::differential
