// Shapes of SPIR-V that compilers of GLSL rarely make, with lanes that part ways.
#include "rig.hpp"

namespace scoria::test {

TEST_CASE("Phis swap at once, and each lane leaves a loop with the values of its own last round") {
    CHECK(run({R"(
        OpBranch %loop
        %loop = OpLabel
        %a = OpPhi %uint %c1 %entry %b %loop
        %b = OpPhi %uint %c2 %entry %a %loop
        %i = OpPhi %uint %c0 %entry %next %loop
        %next = OpIAdd %uint %i %c1
        %scaled = OpIMul %uint %i %c8
        %goOn = OpULessThan %bool %i %input
        OpLoopMerge %done %loop None
        OpBranchConditional %goOn %loop %done
        %done = OpLabel
        %result = OpIAdd %uint %scaled %a
        OpStore %word %result
        OpReturn)"},
              {0, 1, 2, 3, 6}) == Words{1, 10, 17, 26, 49});
}

TEST_CASE("A switch falls through its default, and a case may return") {
    CHECK(run({R"(
        OpSelectionMerge %done None
        OpSwitch %input %other 1 %one 2 %two 5 %two 3 %three 4 %done
        %one = OpLabel
        OpBranch %other
        %other = OpLabel
        %first = OpPhi %uint %c1 %one %c2 %entry
        OpBranch %two
        %two = OpLabel
        %second = OpPhi %uint %first %other %c7 %entry
        OpBranch %done
        %three = OpLabel
        OpReturn
        %done = OpLabel
        %result = OpPhi %uint %second %two %c9 %entry
        OpStore %word %result
        OpReturn)"},
              {0, 1, 2, 3, 4, 5, 6}) == Words{2, 1, 7, 3, 9, 7, 2});
}

TEST_CASE("Specialisation reaches operations on constants and the lengths of arrays") {
    const Words module = assemble({R"(
        %element = OpAccessChain %toElement %variable %c9
        OpStore %element %length
        %whole = OpLoad %array %variable
        %last = OpCompositeExtract %uint %whole 9
        OpStore %word %last
        OpReturn)",
                                   R"(
        %given = OpSpecConstant %uint 1
        %length = OpSpecConstantOp %uint IMul %given %c2
        %array = OpTypeArray %uint %length
        %toArray = OpTypePointer Private %array
        %toElement = OpTypePointer Private %uint
        %variable = OpVariable %toArray Private)",
                                   "OpDecorate %given SpecId 3"});
    const uint32_t given = 5;
    const VkSpecializationMapEntry entry = {3, 0, sizeof given};
    const VkSpecializationInfo specialization = {1, &entry, sizeof given, &given};
    CHECK(run(*createShader(module, &specialization), {0}) == Words{10});
    CHECK_THROWS_WITH(createShader(module), Catch::Contains("outside its composite"));
}

} // namespace scoria::test
