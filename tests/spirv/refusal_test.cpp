// Malformed modules get a ShaderError that names the cause, and nothing worse.
#include "jit/stages/workgroup/compute_stage.hpp"
#include "rig.hpp"

#include <random>

namespace scoria::test {
namespace {

using Catch::Contains;

const Assembly kVaried = {R"(
    %result = OpFunctionCall %uint %sum %input
    OpStore %word %result
    OpReturn)",
                          R"(
    %float = OpTypeFloat 32
    %array = OpTypeArray %float %c5
    %toArray = OpTypePointer Function %array
    %toFloat = OpTypePointer Function %float
    %unary = OpTypeFunction %uint %uint
    %sum = OpFunction %uint None %unary
    %limit = OpFunctionParameter %uint
    %start = OpLabel
    %local = OpVariable %toArray Function
    OpBranch %header
    %header = OpLabel
    %i = OpPhi %uint %c0 %start %next %latch
    %goOn = OpULessThan %bool %i %limit
    OpLoopMerge %done %latch None
    OpBranchConditional %goOn %latch %done
    %latch = OpLabel
    %element = OpAccessChain %toFloat %local %i
    %real = OpConvertUToF %float %i
    %sine = OpExtInst %float %glsl Sin %real
    OpStore %element %sine
    %next = OpIAdd %uint %i %c1
    OpBranch %header
    %done = OpLabel
    %all = OpLoad %array %local
    %third = OpCompositeExtract %float %all 2
    %bits = OpBitcast %uint %third
    OpReturnValue %bits
    OpFunctionEnd)",
                          "", "%glsl = OpExtInstImport \"GLSL.std.450\""};

/// Functions %f0 to %f<depth>, each of which calls the next `calls` times.
std::string callTree(int depth, int calls) {
    std::string text;
    for (int level = 0; level <= depth; ++level) {
        const std::string name = "%f" + std::to_string(level);
        text += name + " = OpFunction %void None %procedure\n" + name + "label = OpLabel\n";
        for (int call = 0; call < calls && level < depth; ++call) {
            text +=
                name + "call" + std::to_string(call) + " = OpFunctionCall %void %f" + std::to_string(level + 1) + "\n";
        }
        text += "OpReturn\nOpFunctionEnd\n";
    }
    return text;
}

} // namespace

TEST_CASE("A module cut short at any word is refused") {
    const Words module = assemble(kVaried);
    CHECK_NOTHROW(createShader(module));
    for (size_t size = 0; size < module.size(); ++size) {
        CHECK_THROWS_AS(createShader(Words(module.data(), module.data() + size)), jit::ShaderError);
    }
}

TEST_CASE("A module with a changed word is refused, or else it builds") {
    const Words original = assemble(kVaried);
    std::mt19937 random(1);
    int refusals = 0;
    for (int round = 0; round < 3000; ++round) {
        Words module = original;
        uint32_t& word = module[random() % module.size()];
        word = round % 2 == 0 ? random() % original[3] : word ^ (1U << random() % 32);
        std::shared_ptr<const jit::Shader> shader;
        try {
            shader = createShader(module);
        } catch (const jit::ShaderError&) {
            ++refusals;
            continue;
        }
        REQUIRE_NOTHROW(generate(jit::ComputeKey{{*shader, {}}}));
    }
    CHECK(refusals > 1000);
}

TEST_CASE("A refusal names its cause") {
    const auto create = [](const Assembly& assembly) { createShader(assemble(assembly)); };
    const std::string callFirst = "%call = OpFunctionCall %void %f0\nOpReturn";
    CHECK_THROWS_WITH(create({"%call = OpFunctionCall %void %main\nOpReturn"}), Contains("recursive"));
    CHECK_THROWS_WITH(create({callFirst, callTree(60, 2)}), Contains("too large"));
    CHECK_THROWS_WITH(create({callFirst, callTree(1000, 1)}), Contains("nested too deeply"));
    CHECK_THROWS_WITH(create({"OpReturn", "", "", "OpCapability Kernel"}), Contains("capability 6"));
    CHECK_THROWS_WITH(create({"%sum = OpFAdd %uint %c1 %c2\nOpReturn"}), Contains("wrong type"));
    CHECK_THROWS_WITH(create({"OpKill"}), Contains("fragment stage"));
    CHECK_THROWS_WITH(create({R"(
        %isZero = OpIEqual %bool %input %c0
        OpBranchConditional %isZero %a %b
        %a = OpLabel
        OpBranch %b
        %b = OpLabel
        OpBranch %a)"}),
                      Contains("not structured"));
}

TEST_CASE("An unknown source language and an unknown non-semantic instruction set are ignored") {
    Words module = assemble({"%note = OpExtInst %void %set 77 %input\nOpStore %word %c7\nOpReturn", "",
                             "OpSource GLSL 987654", "%set = OpExtInstImport \"NonSemantic.Unheard.Of\""});
    *(std::find(module.begin(), module.end(), 987654) - 1) = 4000;
    CHECK(run(*createShader(module), {0}) == Words{7});
}

} // namespace scoria::test
