// Pointers that are values: variable pointers and buffer device addresses.
#include "jit/shader/address_checker.hpp"
#include "rig.hpp"

#include <atomic>
#include <bit>

namespace scoria::test {
namespace {

struct OneArray final : jit::AddressChecker {
    std::array<uint32_t, 2> words = {11, 22};
    std::atomic<int> refusals = 0;

    bool allows(const Site& /*site*/, uint64_t address, uint32_t sizeBytes) noexcept override {
        const bool isInside = address - reinterpret_cast<uintptr_t>(words.data()) <= sizeof words - sizeBytes;
        refusals += isInside ? 0 : 1;
        return isInside;
    }

    bool knowsDescriptor(const Site& /*site*/, uint64_t /*address*/) noexcept override { return false; }
    void note(const Site& /*site*/, const jit::ShaderFault& /*fault*/) noexcept override { ++refusals; }
};

} // namespace

TEST_CASE("A float atomic works through a pointer to an integer of its width") {
    const Assembly assembly = {"%old = OpAtomicFAddEXT %float %word %c1 %c0 %half\nOpReturn",
                               "%float = OpTypeFloat 32\n%half = OpConstant %float 0.5", "",
                               "OpCapability AtomicFloat32AddEXT"};
    CHECK(run(assembly, {std::bit_cast<uint32_t>(2.0F)}) == Words{std::bit_cast<uint32_t>(2.5F)});
}

TEST_CASE("A pointer chosen at run time keeps the bounds of its buffer") {
    CHECK(run({R"(
        %isOdd = OpIEqual %bool %input %c1
        %far = OpPtrAccessChain %toWord %word %c9
        %chosen = OpSelect %toWord %isOdd %far %word
        %value = OpLoad %uint %chosen
        %result = OpIAdd %uint %value %c3
        OpStore %word %result
        OpReturn)",
               "", "OpDecorate %toWord ArrayStride 4", "OpCapability VariablePointers"},
              {4, 1, 2}) == Words{7, 3, 5});
}

TEST_CASE("Shared memory without an explicit layout ignores the stride of a pointer") {
    CHECK(run({R"(
        %first = OpAccessChain %toShared %shared %c0
        %second = OpAccessChain %toShared %shared %c1
        OpStore %second %c7
        %next = OpPtrAccessChain %toShared %first %c1
        %value = OpLoad %uint %next
        OpStore %word %value
        OpReturn)",
               R"(
        %array = OpTypeArray %uint %c4
        %toArray = OpTypePointer Workgroup %array
        %toShared = OpTypePointer Workgroup %uint
        %shared = OpVariable %toArray Workgroup)",
               "OpDecorate %toShared ArrayStride 8", "OpCapability VariablePointers"},
              {0}) == Words{7});
}

TEST_CASE("A pointer into shared memory steps by whole elements, however it was come by") {
    const std::string passage = GENERATE("OpStore %slot %second\n%passed = OpLoad %toShared %slot",
                                         "%passed = OpSelect %toShared %isZero %second %first",
                                         R"(
        OpSelectionMerge %joined None
        OpBranchConditional %isZero %taken %other
        %taken = OpLabel
        OpBranch %joined
        %other = OpLabel
        OpBranch %joined
        %joined = OpLabel
        %passed = OpPhi %toShared %second %taken %first %other)");
    const std::string strides = GENERATE("OpDecorate %toShared ArrayStride 16", "OpDecorate %array ArrayStride 16",
                                         "OpDecorate %toShared ArrayStride 8\nOpDecorate %array ArrayStride 12");
    CAPTURE(passage, strides);
    CHECK(run({R"(
        OpStore %shared %numbers
        %first = OpAccessChain %toShared %shared %c0
        %second = OpAccessChain %toShared %shared %c1
        %isZero = OpIEqual %bool %input %c0
        )" + passage +
                   R"(
        %later = OpPtrAccessChain %toShared %passed %c2
        %value = OpLoad %uint %later
        %distance = OpPtrDiff %uint %later %first
        %tens = OpShiftLeftLogical %uint %distance %c4
        %result = OpIAdd %uint %tens %value
        OpStore %word %result
        OpReturn)",
               R"(
        %array = OpTypeArray %uint %c4
        %numbers = OpConstantComposite %array %c5 %c6 %c7 %c8
        %toArray = OpTypePointer Workgroup %array
        %toShared = OpTypePointer Workgroup %uint
        %toSlot = OpTypePointer Private %toShared
        %slot = OpVariable %toSlot Private
        %shared = OpVariable %toArray Workgroup)",
               strides, "OpCapability VariablePointers"},
              {0}) == Words{0x38});
}

TEST_CASE("An address checker stops each access through a wild device address") {
    OneArray memory;
    const Words module = assemble({R"(
        %base = OpConvertUToPtr %toPhysical %address
        %pointer = OpPtrAccessChain %toPhysical %base %input
        %value = OpLoad %uint %pointer Aligned 4
        OpStore %pointer %c5 Aligned 4
        OpStore %word %value
        OpReturn)",
                                   R"(
        %ulong = OpTypeInt 64 0
        %toPhysical = OpTypePointer PhysicalStorageBuffer %uint
        %address = OpConstant %ulong )" +
                                       std::to_string(reinterpret_cast<uintptr_t>(memory.words.data())),
                                   "OpDecorate %toPhysical ArrayStride 4",
                                   "OpCapability Int64\nOpCapability PhysicalStorageBufferAddresses"});
    CHECK(run(*createShader(module, nullptr, &memory), {1, 2, 0x7FFFFFFF}) == Words{22, 0, 0});
    CHECK(memory.words == std::array<uint32_t, 2>{11, 5});
    CHECK(memory.refusals == 4);
}

TEST_CASE("An atomic that is not aligned changes nothing") {
    const auto addAt = [](const std::string& offset) {
        return run({.main = R"(%cell = OpAccessChain %toWord %shifted %c0
                               %old = OpAtomicIAdd %uint %cell %c1 %c0 %c1
                               OpReturn)",
                    .declarations = R"(%one = OpTypeStruct %uint
                                       %toOne = OpTypePointer StorageBuffer %one
                                       %shifted = OpVariable %toOne StorageBuffer)",
                    .annotations = R"(OpDecorate %one Block
                                      OpDecorate %shifted DescriptorSet 0
                                      OpDecorate %shifted Binding 0
                                      OpMemberDecorate %one 0 Offset )" +
                                   offset},
                   {0, 0});
    };
    CHECK(addAt("4") == Words{0, 2});
    CHECK(addAt("3") == Words{0, 0});
}

} // namespace scoria::test
