// Modules that are large or deep: they work up to the limits, on a small stack, and are refused beyond them.
#include "jit/passes/lower.hpp"
#include "jit/stages/workgroup/compute_stage.hpp"
#include "rig.hpp"

#include <pthread.h>

#include <ctime>
#include <future>

namespace scoria::test {
namespace {

using Catch::Contains;

/// `text` for each number below `count`, with that number for $ and the next for ^.
std::string repeated(uint32_t count, std::string_view text) {
    std::string result;
    for (uint32_t i = 0; i < count; ++i) {
        for (const char c : text) {
            result += c == '$' || c == '^' ? std::to_string(c == '$' ? i : i + 1) : std::string(1, c);
        }
        result += '\n';
    }
    return result;
}

std::string storeAndReturn(const std::string& name, uint32_t number) {
    return "OpStore %word " + name + std::to_string(number) + "\nOpReturn\n";
}

const std::string kStart = "%v0 = OpCopyObject %uint %input\n";
const std::string kToLocal = "%toLocal = OpTypePointer Function %uint\n";

// Each of these adds `size` to a word of 1.

Assembly straightLine(uint32_t size) {
    return {kStart + repeated(size, "%v^ = OpIAdd %uint %v$ %input") + storeAndReturn("%v", size)};
}

/// One block after another may leave for a merge block, whose phi names them all.
Assembly manyExits(uint32_t size) {
    const std::string last = std::to_string(size);
    return {kStart + "OpBranch %b0\n" +
            repeated(size, "%b$ = OpLabel %v^ = OpIAdd %uint %v$ %input %q$ = OpIEqual %bool %v^ %c0 "
                           "OpBranchConditional %q$ %exit %b^") +
            "%b" + last + " = OpLabel OpBranch %exit %exit = OpLabel %r0 = OpPhi %uint " + repeated(size, "%v$ %b$") +
            "%v" + last + " %b" + last + "\n" + storeAndReturn("%r", 0)};
}

/// A value that differs between lanes moves one step along a chain of phis in each round of a loop.
Assembly phiChain(uint32_t size) {
    const std::string last = std::to_string(size);
    return {"OpBranch %loop %loop = OpLabel %v0 = OpPhi %uint %c0 %entry %input %loop\n" +
                repeated(size, "%v^ = OpPhi %uint %c0 %entry %v$ %loop") +
                "%i = OpPhi %uint %c0 %entry %next %loop %next = OpIAdd %uint %i %c1 %goOn = OpULessThan %bool %i %c3\n"
                "OpLoopMerge %done %loop None OpBranchConditional %goOn %loop %done %done = OpLabel\n"
                "%sum = OpIAdd %uint %v1 %v" +
                last + " %r0 = OpIAdd %uint %sum %size\n" + storeAndReturn("%r", 0),
            "%size = OpConstant %uint " + last};
}

Assembly nestedBranches(uint32_t size) {
    const std::string last = std::to_string(size);
    return {kStart + "OpBranch %b0\n" +
            repeated(size, "%b$ = OpLabel %v^ = OpIAdd %uint %v$ %input %q$ = OpINotEqual %bool %v^ %c0 "
                           "OpSelectionMerge %m^ None OpBranchConditional %q$ %b^ %m^ %m^ = OpLabel OpBranch %m$") +
            "%b" + last + " = OpLabel OpStore %word %v" + last + " OpBranch %m" + last + " %m0 = OpLabel OpReturn"};
}

Assembly nestedCalls(uint32_t size) {
    const std::string last = std::to_string(size);
    return {
        "%r0 = OpFunctionCall %uint %f1 %input\n" + storeAndReturn("%r", 0),
        "%unary = OpTypeFunction %uint %uint\n" +
            repeated(size,
                     "%f$ = OpFunction %uint None %unary %p$ = OpFunctionParameter %uint %l$ = OpLabel "
                     "%a$ = OpIAdd %uint %p$ %c1 %s$ = OpFunctionCall %uint %f^ %a$ OpReturnValue %s$ OpFunctionEnd") +
            "%f" + last +
            " = OpFunction %uint None %unary %p = OpFunctionParameter %uint %l = OpLabel "
            "%a = OpIAdd %uint %p %c1 OpReturnValue %a OpFunctionEnd"};
}

Assembly nestedTypes(uint32_t size) {
    const std::string outer = "%t" + std::to_string(size);
    const std::string path = repeated(size, "0");
    return {"%sum = OpIAdd %uint %input %size %whole = OpCompositeInsert " + outer + " %sum %null " + path +
                "%r0 = OpCompositeExtract %uint %whole " + path + storeAndReturn("%r", 0),
            "%size = OpConstant %uint " + std::to_string(size) + " %t0 = OpTypeInt 32 1\n" +
                repeated(size, "%t^ = OpTypeStruct %t$") + "%null = OpConstantNull " + outer};
}

/// A local array that the shader indexes, in a workgroup with a barrier.
Assembly largeArray(uint32_t size) {
    return {"%local = OpVariable %toArray Function OpControlBarrier %c2 %c2 %c0\n"
            "%last = OpISub %uint %size %input %element = OpAccessChain %toLocal %local %last OpStore %element %size\n"
            "%kept = OpLoad %uint %element %r0 = OpIAdd %uint %kept %input\n" +
                storeAndReturn("%r", 0),
            kToLocal + "%size = OpConstant %uint " + std::to_string(size) +
                " %array = OpTypeArray %uint %size %toArray = OpTypePointer Function %array"};
}

struct Family {
    const char* name;
    Assembly (*make)(uint32_t size);
    uint32_t size;       ///< Within the limits.
    bool mayGrowFurther; ///< Whether the limits allow 64 times that.
};

const Family kFamilies[] = {{"straight line", straightLine, 4000, true},
                            {"many exits", manyExits, 500, true},
                            {"phi chain", phiChain, 4000, true},
                            {"large array", largeArray, 16000, true},
                            {"nested branches", nestedBranches, 2000, false},
                            {"nested calls", nestedCalls, 256, false},
                            {"nested types", nestedTypes, 256, false}};

/// As an application does whose threads have musl's default stack.
std::shared_ptr<const jit::Shader> createOnSmallStack(const Words& module) {
    std::packaged_task<std::shared_ptr<const jit::Shader>()> task([&] { return createShader(module); });
    const auto runTask = [](void* argument) -> void* {
        (*static_cast<decltype(task)*>(argument))();
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    pthread_t thread;
    REQUIRE(pthread_create(&thread, &attributes, runTask, &task) == 0);
    pthread_join(thread, nullptr);
    pthread_attr_destroy(&attributes);
    return task.get_future().get();
}

void create(const Assembly& assembly) {
    createOnSmallStack(assemble(assembly));
}

size_t loweredSize(const Assembly& assembly) {
    return ir::lower(generate(jit::ComputeKey{{*createShader(assemble(assembly)), {}}})).function.code.size();
}

} // namespace

TEST_CASE("Large and deeply nested modules are read on a small stack, run, and lower to code of proportionate size") {
    for (const Family& family : kFamilies) {
        CAPTURE(family.name);
        CHECK(run(*createOnSmallStack(assemble(family.make(family.size))), {1}) == Words{1 + family.size});
        CHECK(loweredSize(family.make(family.size)) < 5 * loweredSize(family.make(family.size / 4)));
    }
}

TEST_CASE("Each of thousands of specialisation constants takes the value of its own entry") {
    constexpr uint32_t kCount = 4000;
    Words data(kCount);
    std::vector<VkSpecializationMapEntry> entries;
    for (uint32_t i = 0; i < kCount; ++i) {
        data[i] = i;
        entries.push_back({kCount - 1 - i, 4 * i, 4});
    }
    const VkSpecializationInfo specialization = {kCount, entries.data(), 4 * size_t{kCount}, data.data()};
    const Words module = assemble({"OpStore %word %s7 OpReturn", repeated(kCount, "%s$ = OpSpecConstant %uint 0"),
                                   repeated(kCount, "OpDecorate %s$ SpecId $")});
    CHECK(run(*createShader(module, &specialization), {0}) == Words{kCount - 1 - 7});
}

TEST_CASE("Each limit on nesting is a refusal that names it") {
    CHECK_THROWS_WITH(create(nestedBranches(2100)), Contains("control flow is nested too deeply"));
    CHECK_THROWS_WITH(create(nestedTypes(257)), Contains("types are nested too deeply"));
    CHECK_THROWS_WITH(create(nestedCalls(257)), Contains("calls are nested too deeply"));
    // Met from its end, no part of this chain is deep by itself.
    Assembly inParts = nestedCalls(400);
    inParts.main = "%end = OpFunctionCall %uint %f200 %input\n" + inParts.main;
    CHECK_THROWS_WITH(create(inParts), Contains("calls are nested too deeply"));
}

TEST_CASE("Each limit on size is a refusal that names it") {
    CHECK_THROWS_WITH(createShader(Words((1 << 24) + 1)), Contains("the module is too large"));
    CHECK_THROWS_WITH(create(largeArray(UINT32_MAX)), Contains("a variable is too large"));
    CHECK_THROWS_WITH(create({"OpReturn", "", repeated(300, "OpExecutionMode %main LocalSize 1 1 1")}),
                      Contains("too many execution modes"));

    Assembly wide = largeArray(1'000'000);
    wide.annotations = "OpDecorate %group BuiltIn WorkgroupSize";
    wide.declarations += " %group = OpConstantComposite %uvec3 %c8 %c8 %c8";
    CHECK_THROWS_WITH(create(wide), Contains("arrays are too large"));

    Assembly tangled = manyExits(3000);
    tangled.declarations = kToLocal;
    tangled.main = repeated(3000, "%x$ = OpVariable %toLocal Function") + tangled.main;
    tangled.main.insert(tangled.main.find("%b1 = OpLabel") + 13, "\n" + repeated(3000, "OpStore %x$ %input"));
    tangled.main.insert(tangled.main.rfind("OpReturn"), repeated(3000, "%y$ = OpLoad %uint %x$"));
    CHECK_THROWS_WITH(create(tangled), Contains("too many variables on too many paths"));

    const auto returnsThroughBranch = [](uint32_t size) {
        return Assembly{
            repeated(size, "%x$ = OpVariable %toLocal Function") +
                "%q = OpINotEqual %bool %input %c0 OpSelectionMerge %end None OpBranchConditional %q %in %end\n"
                "%in = OpLabel\n" +
                repeated(size, "OpStore %x$ %input") +
                repeated(size, "%q$ = OpIEqual %bool %input %k$ OpSelectionMerge %m$ None "
                               "OpBranchConditional %q$ %out$ %m$ %out$ = OpLabel OpReturn %m$ = OpLabel") +
                "OpBranch %end %end = OpLabel\n" + repeated(size, "%y$ = OpLoad %uint %x$") + "OpReturn",
            kToLocal + repeated(size, "%k$ = OpConstant %uint $")};
    };
    CHECK_NOTHROW(create(returnsThroughBranch(1000)));
    CHECK_THROWS_WITH(create(returnsThroughBranch(3000)), Contains("too many variables on too many paths"));
}

TEST_CASE("Numbers cannot be passed off as a pointer") {
    const std::string numbers =
        "%local = OpVariable %toTriple Function %parts = OpCompositeConstruct %triple %wide %c0 %c9\n";
    const std::string types = "%ulong = OpTypeInt 64 0 %wide = OpConstant %ulong 4096 %true = OpConstantTrue %bool\n"
                              "%triple = OpTypeStruct %ulong %uint %uint %toTriple = OpTypePointer Function %triple";
    const std::string forgery =
        GENERATE("OpCopyObject %toWord %parts", "OpLoad %toWord %local", "OpCompositeExtract %toWord %parts",
                 "OpSelect %toWord %true %parts %word", "OpCompositeConstruct %toWord %wide %c0 %c9");
    CAPTURE(forgery);
    CHECK_THROWS_AS(create({numbers + "%forged = " + forgery + "\nOpStore %forged %c1\nOpReturn", types}),
                    jit::ShaderError);
}

TEST_CASE("The time to check, lower and run each family of modules, as it grows", "[.growth]") {
    for (const Family& family : kFamilies) {
        for (const uint32_t divisor : {16, 4, 1}) {
            const uint32_t size = family.size * (family.mayGrowFurther ? 64 : 1) / divisor;
            const Words module = assemble(family.make(size));
            const std::clock_t start = std::clock();
            CHECK(run(*createShader(module), {1}) == Words{1 + size});
            std::printf("%-16s %8u %9.1f ms\n", family.name, size, 1e3 * (std::clock() - start) / CLOCKS_PER_SEC);
        }
    }
}

} // namespace scoria::test
