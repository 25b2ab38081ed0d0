// Makes a compute shader and its dispatch.
#include "draft.hpp"
#include "rules.hpp"

#include <fmt/format.h>

namespace scoria::differential {
namespace {

constexpr VkExtent3D kShapes[] = {{1, 1, 1},  {1, 1, 1},  {1, 1, 1},  {2, 1, 1},  {3, 1, 1},   {4, 1, 1},  {7, 1, 1},
                                  {8, 1, 1},  {16, 1, 1}, {17, 1, 1}, {32, 1, 1}, {64, 1, 1},  {8, 8, 1},  {4, 4, 1},
                                  {3, 5, 1},  {16, 2, 1}, {1, 7, 1},  {2, 2, 2},  {4, 3, 2},   {1, 1, 5},  {1, 16, 1},
                                  {24, 3, 1}, {5, 1, 3},  {32, 2, 2}, {2, 9, 1},  {100, 1, 1}, {256, 1, 1}};

uint32_t volume(VkExtent3D extent) {
    return extent.width * extent.height * extent.depth;
}

VkExtent3D chooseGroups(Random& random, uint32_t groupSize) {
    const uint32_t height = random.oneOf({1, 1, 1, 2, 3});
    const uint32_t depth = random.oneOf({1, 1, 1, 1, 2});
    const uint32_t invocations = random.percent(5) ? 1500 : random.between(20, 200);
    return {invocations / (groupSize * height * depth) + 1, height, depth};
}

// No array is as long as one in a buffer, or glslang 12 would give it that one's type, with a stride.
void addSharedMemory(ShaderDraft& shader) {
    addSharedMemoryRules(shader.grammar);
    shader.parts.declarations.insert(
        shader.parts.declarations.end(),
        {{"tile[", "shared uint tile[kSize + 64u];", "tile[local] = u0.x; barrier();",
          "u2.x += tile[kSize - 1u - local];"},
         {"mine[", "shared uvec4 mine[kSize + 64u];", "mine[local] = u3;", "u2 += mine[local];"},
         {"tally[", "shared uint tally[4];",
          "if (local == 0u) { tally[0] = tally[1] = tally[2] = tally[3] = 0u; } barrier();"}});
}

void addStream(Draft& draft, ShaderDraft& shader) {
    addStreamRules(shader.grammar, draft.advanced(40));
    for (const auto& [name, type] : {std::pair{"stream", "uint"},
                                     {"quads", "uvec4"},
                                     {"octets", "int8_t"},
                                     {"shorts", "uint16_t"},
                                     {"longs", "uint64_t"}}) {
        shader.parts.declarations.push_back(
            {fmt::format("{}[", name),
             fmt::format("layout(binding = 9) readonly buffer Of_{0} {{ {1} {0}[]; }};", name, type)});
    }
}

void addOwnMemory(Draft& draft, ShaderDraft& shader, uint32_t invocations, bool groupsAreRuns) {
    addOwnMemoryRules(shader.grammar);
    const bool aliased = draft.advanced(60);
    const bool coherent = !aliased && groupsAreRuns && draft.random.percent(50);
    const char* const qualifier = coherent                        ? "coherent "
                                  : aliased || draft.recipe.basic ? ""
                                                                  : draft.random.oneOf({"", "restrict ", "volatile "});
    if (aliased) {
        addAliasRules(shader.grammar);
    }
    if (coherent) {
        addNeighbourRules(shader.grammar);
    }
    const std::string place = fmt::format(
        fmt::runtime(draft.random.oneOf({"owner * 8u + k", "owner * 8u + k", "k * {0}u + owner", "k * {0}u + owner",
                                         "(k + 1u) * {0}u - 1u - owner", "(owner / 4u * 8u + k) * 4u + owner % 4u"})),
        invocations);
    shader.parts.declarations.insert(
        shader.parts.declarations.end(),
        {{"own[", fmt::format("layout(binding = 5) {}buffer Own {{ uint own[]; }};", qualifier)},
         {"ownAgain[", "layout(binding = 6) readonly buffer OwnAgain { uint ownAgain[]; };"},
         {"slotOf(", fmt::format("uint slotOf(uint owner, uint k) {{ return {}; }}", place)},
         {"slot(", "uint slot(uint k) { return slotOf(id, k); }"}});
}

} // namespace

void makeDispatch(Draft& draft) {
    Random& random = draft.random;
    const VkExtent3D shape = random.pick(kShapes);
    const VkExtent3D groups = chooseGroups(random, volume(shape));
    const uint32_t invocations = volume(shape) * volume(groups);
    draft.program.dispatch = {groups, random.oneOf({1U, 1U, 1U, 2U})};
    draft.program.own = draft.allocate((invocations + 3) * 8 * sizeof(uint32_t));
    draft.program.stream = draft.allocate((4 * invocations + 48) * sizeof(uint32_t));
    draft.program.results = draft.allocate(invocations * 4 * sizeof(uint32_t));
    std::memset(&draft.program.memory[draft.program.results.offset], 0, draft.program.results.size);
    addResources(draft);

    ShaderDraft shader = beginShader(draft);
    ShaderParts& parts = shader.parts;
    parts.declarations.push_back({"kSize", fmt::format("const uint kSize = {}u;", volume(shape))});
    parts.declarations.push_back({"local", "#define local gl_LocalInvocationIndex"});
    parts.interface += fmt::format("layout(local_size_x = {}, local_size_y = {}, local_size_z = {}) in;\n"
                                   "layout(binding = 4) buffer Results {{ uvec4 results[]; }};\n",
                                   shape.width, shape.height, shape.depth);
    const bool groupsAreRuns = random.percent(40);
    parts.start = groupsAreRuns ? fmt::format("uvec3 at = gl_WorkGroupID;\n"
                                              "id = (at.x + {}u * (at.y + {}u * at.z)) * kSize + local;\n",
                                              groups.width, groups.height)
                                : fmt::format("uvec3 at = gl_GlobalInvocationID;\n"
                                              "id = at.x + {}u * (at.y + {}u * at.z);\n",
                                              groups.width * shape.width, groups.height * shape.height);
    parts.start += "vec4 f0 = given.f[id & 63u] + float(id) * 0.013;\n";
    parts.finish = "results[id] += digest;\n";
    shader.grammar.add('U', {"gl_GlobalInvocationID.xyzx", "gl_LocalInvocationID.xyzx", "gl_WorkGroupID.xyzx",
                             "uvec4(local)", "given.u[gl_WorkGroupID.x & 63u]"});
    shader.grammar.add('B', {"local == 0u", "gl_LocalInvocationID.x < #u", "(gl_WorkGroupID.x & 1u) == 0u"});

    if (random.percent(50)) {
        addOwnMemory(draft, shader, invocations, groupsAreRuns);
    }
    if (random.percent(30)) {
        addStream(draft, shader);
    }
    if (random.percent(25)) {
        addSharedMemory(shader);
    }
    if (draft.advanced(25)) {
        addSubgroupRules(shader.grammar);
    }
    if (random.percent(30)) {
        addIdempotentAtomicRules(shader.grammar);
        addCountingAtomicRules(shader.grammar);
    }
    if (draft.advanced(8)) {
        addWideAtomicRules(shader.grammar);
        parts.declarations.push_back({"isHelper", "#define isHelper false"});
    }
    if (volume(shape) == 1 && invocations < 300 && draft.advanced(15)) {
        // Each workgroup waits for one that has already begun, as in a scan that looks back.
        parts.start +=
            "uint ticket = atomicAdd(counters.ticket, 1u); while (atomicOr(counters.served, 0u) != ticket) {}\n"
            "atomicExchange(counters.served, ticket + 1u);\n";
    }
    for (uint32_t count = random.oneOf({0, 0, 0, 1, 1, 2}); count > 0; --count) {
        addTexture(draft, shader, false);
    }
    if (draft.advanced(20)) {
        addStorageImage(draft, shader, invocations);
    }
    if (random.percent(25)) {
        parts.exits = {"if (@B && u#.$ % 3u == 0u) { results[id] = u#; return; }"};
    }
    finishShader(draft, shader, VK_SHADER_STAGE_COMPUTE_BIT, 40);
}

} // namespace scoria::differential
