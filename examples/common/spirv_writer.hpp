// Writes a compute shader word by word, for the types and instructions that the system's glslang may not know.
#pragma once

#include <spirv/unified1/spirv.hpp>

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace scoria::harness {

enum class Number { Float32, Float16, BFloat16, Float8E4M3, Float8E5M2, Sint8, Uint8, Sint32, Uint32 };

uint32_t bytesOf(Number number);

/// Opcodes are plain numbers, since the system's SPIR-V header may lack them too. The module has SPIR-V 1.6 and the
/// Vulkan memory model.
class SpirvWriter {
public:
    using Id = uint32_t;
    using Words = std::vector<uint32_t>;

    /// A storage buffer in set 0 that holds one array.
    struct Array {
        Id variable;
        Id element;
    };

    void require(uint32_t capability, const std::string& extension = {});
    void decorate(Id target, const Words& decoration);

    /// The same operands give the same type.
    Id type(uint32_t opcode, const Words& operands = {});
    /// Also declares the capabilities that it needs.
    Id type(Number number);
    /// A constant or a variable outside the function.
    Id declare(uint32_t opcode, Id resultType, const Words& operands);
    Id constant(uint32_t value);
    /// A variable for a storage buffer in set 0.
    Id bindBuffer(uint32_t binding, uint32_t opcode, Id pointerType, const Words& operands);
    Id blockOf(Number element);
    Array array(uint32_t binding, Number element);

    Id emit(uint32_t opcode, Id resultType, const Words& operands);
    /// For an instruction with no result.
    void emit(uint32_t opcode, const Words& operands);
    Id pointerTo(const Array& array, Id index);
    /// a × factor + b, in unsigned integers.
    Id scaleAndAdd(Id a, uint32_t factor, Id b);
    /// The x, y and z of a built-in input, such as spv::BuiltInWorkgroupId.
    Words builtIn(spv::BuiltIn which);
    /// Runs `body` `count` times, and at least once. It turns values of `valueType` into those of the next round.
    Words repeat(uint32_t count, Id valueType, const Words& initial,
                 const std::function<Words(Id round, const Words& values)>& body);

    /// Writes a function of one block. `body` takes its parameters, and gives its result.
    Id function(Id resultType, const Words& parameterTypes, const std::function<Id(const Words& parameters)>& body);

    Words finish(uint32_t workgroupSize);

private:
    static constexpr Id kMain = 1;
    static constexpr Id kFirstBlock = 2;

    Id nextId_ = kFirstBlock + 1;
    Id block_ = kFirstBlock;
    std::set<uint32_t> capabilities_{spv::CapabilityShader, spv::CapabilityVulkanMemoryModel};
    std::set<std::string> extensions_;
    std::map<Words, Id> known_;
    std::map<Number, Id> blocks_;
    Words interface_;
    Words decorations_;
    Words declarations_;
    Words functions_;
    Words body_;
};

} // namespace scoria::harness
