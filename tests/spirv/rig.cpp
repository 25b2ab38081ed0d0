#include "rig.hpp"

#include "src/compute/dispatch.hpp"
#include "tests/fake_shader.hpp"

#include <spirv-tools/libspirv.hpp>

namespace scoria::test {

Words assemble(const Assembly& assembly) {
    std::string constants;
    for (int i = 0; i < 10; ++i) {
        constants += "%c" + std::to_string(i) + " = OpConstant %uint " + std::to_string(i) + "\n";
    }
    const std::string text = "OpCapability Shader\n" + assembly.preamble + R"(
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %globalId
        OpExecutionMode %main LocalSize 1 1 1
        OpDecorate %globalId BuiltIn GlobalInvocationId
        OpDecorate %words ArrayStride 4
        OpDecorate %block Block
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %buffer DescriptorSet 0
        OpDecorate %buffer Binding 0
        )" + assembly.annotations +
                             R"(
        %void = OpTypeVoid
        %bool = OpTypeBool
        %uint = OpTypeInt 32 0
        %uvec3 = OpTypeVector %uint 3
        %words = OpTypeRuntimeArray %uint
        %block = OpTypeStruct %words
        %toId = OpTypePointer Input %uvec3
        %toBlock = OpTypePointer StorageBuffer %block
        %toWord = OpTypePointer StorageBuffer %uint
        %procedure = OpTypeFunction %void
        %globalId = OpVariable %toId Input
        %buffer = OpVariable %toBlock StorageBuffer
        )" + constants + assembly.declarations +
                             R"(
        %main = OpFunction %void None %procedure
        %entry = OpLabel
        %id = OpLoad %uvec3 %globalId
        %x = OpCompositeExtract %uint %id 0
        %word = OpAccessChain %toWord %buffer %c0 %x
        %input = OpLoad %uint %word
        )" + assembly.main + "\nOpFunctionEnd";
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_1);
    std::string problem;
    tools.SetMessageConsumer([&](auto, auto, const auto&, const char* message) { problem = message; });
    Words module;
    if (!tools.Assemble(text, &module)) {
        FAIL(problem);
    }
    return module;
}

std::shared_ptr<const jit::Shader> createShader(const Words& module, const VkSpecializationInfo* specialization,
                                                jit::AddressChecker* checker) {
    ResourceLayout layout;
    layout.sets[0] = {{.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .count = 1, .strideBytes = sizeof(BufferDescriptor)}};
    return jit::Shader::create({module, VK_SHADER_STAGE_COMPUTE_BIT, "main", specialization, &layout, false, checker});
}

Words run(const jit::Shader& shader, Words words) {
    const auto count = static_cast<uint32_t>(words.size());
    const BufferDescriptor descriptor = {reinterpret_cast<std::byte*>(words.data()), count * 4};
    const DescriptorSets sets = {.sets = {reinterpret_cast<const std::byte*>(&descriptor)},
                                 .sizeBytes = {sizeof descriptor}};
    const std::array<std::byte, kMaxPushConstantBytes> pushConstants = {};
    QuietEngine engine;
    Team team(engine);
    const Program program = {{std::shared_ptr<void>(), &shader}};
    dispatch(team, program, {&sets, pushConstants.data()}, {}, {count, 1, 1}, nullptr);
    return words;
}

Words run(const Assembly& assembly, Words words) {
    return run(*createShader(assemble(assembly)), std::move(words));
}

} // namespace scoria::test
