// A parsed and specialised SPIR-V module, seen from one entry point. Parsing checks the declarations and the outline
// of each function; the instructions in a block are checked when they are emitted.
#pragma once

#include "jit/shader/shader.hpp"
#include "jit/spirv/module/types.hpp"

#include <map>

namespace scoria::jit::spirv {

struct Constant {
    const Type* type = nullptr;
    std::vector<uint64_t> bits; ///< Of each scalar. Those past the end are zero.
};

struct GlobalVariable {
    const Type* type = nullptr; ///< Of the pointer.
    Id initializer = 0;
};

struct Block {
    Id label = 0;
    std::vector<Instruction> phis; ///< The pairs of each are sorted by label.
    std::vector<Instruction> body;
    Instruction terminator = {spv::OpUnreachable, {}};
    Id merge = 0;          ///< Of the construct that it heads.
    Id continueTarget = 0; ///< Of the loop that it heads.
    bool asksForUnrolling = false;
};

struct Function {
    const Type* returnType = nullptr;
    std::vector<Instruction> parameters;
    std::vector<Block> blocks;
};

enum class InstructionSet : uint8_t { Glsl, Printf, DebugInfo, NonSemantic };

struct EntryPoint {
    Id function = 0;
    std::span<const Id> interface;
    std::vector<Instruction> modes;
};

class Module {
public:
    /// It copies the words.
    explicit Module(const ShaderSource& source);
    Module(const Module&) = delete;
    Module& operator=(const Module&) = delete;

    // Each refuses an id that is not what it asks for.
    [[nodiscard]] const Type& type(Id id) const;
    [[nodiscard]] const Function& function(Id id) const;
    [[nodiscard]] InstructionSet instructionSet(Id id) const;
    [[nodiscard]] uint64_t scalarConstant(Id id) const;

    [[nodiscard]] std::string_view string(Id id) const;
    /// Of every function, in the same order each time.
    void forEachBlock(FunctionRef<void(const Block&)> visit) const;

    /// Null for any other id. OpUndef is a constant of zeros.
    [[nodiscard]] const Constant* findConstant(Id id) const;
    [[nodiscard]] const Decorations& decorations(Id id) const;
    [[nodiscard]] const std::map<Id, GlobalVariable>& variables() const { return variables_; }
    [[nodiscard]] const EntryPoint& entryPoint() const { return entryPoint_; }
    [[nodiscard]] Arithmetic arithmetic() const { return arithmetic_; }
    /// The execution mode of the entry point, or null.
    [[nodiscard]] const Instruction* findMode(uint32_t mode) const;
    [[nodiscard]] std::array<uint32_t, 3> workgroupSize() const;

private:
    class Parser;

    Arithmetic arithmetic_;
    std::vector<uint32_t> words_;
    EntryPoint entryPoint_;
    std::unordered_map<uint64_t, Decorations> decorations_; ///< By id, with a member's number plus one above it.
    std::unordered_map<Id, Type> types_;
    std::unordered_map<Id, Constant> constants_;
    std::map<Id, GlobalVariable> variables_;
    std::map<Id, Function> functions_;
    std::unordered_map<Id, std::string_view> strings_; ///< And for each DebugSource, the name of its file.
    std::unordered_map<Id, InstructionSet> instructionSets_;
    Id workgroupSizeConstant_ = 0;
};

} // namespace scoria::jit::spirv
