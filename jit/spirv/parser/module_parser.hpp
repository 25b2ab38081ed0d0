// Fills a Module in one pass over its words.
#pragma once

#include "jit/spirv/values/values.hpp"

namespace scoria::jit::spirv {

class Module::Parser {
public:
    Parser(Module& module, const ShaderSource& source);
    void parse();

private:
    // module_parser.cpp
    void parseHeader();
    /// Says whether the instruction needs no more.
    bool parseDebugInfo(const Instruction& instruction);
    void parseGlobal(const Instruction& instruction);
    void parseEntryPoint(const Instruction& instruction);
    void parseImport(const Instruction& instruction);
    void parseDecoration(const Instruction& instruction);
    void parseVariable(const Instruction& instruction);
    void parseInFunction(const Instruction& instruction);
    void parseInBlock(const Instruction& instruction);
    void sortPhi(const Instruction& phi);
    Id claim(Id id);
    Decorations& memberDecorations(Id structure, uint32_t member);

    // module_declarations.cpp. The first two say whether the instruction was theirs.
    bool parseType(const Instruction& instruction);
    bool parseConstant(const Instruction& instruction);
    /// Gives a decoration whose operand is a constant its plain form too.
    void resolve(Decorations& decorations, uint32_t byId, uint32_t byLiteral) const;
    void parsePointerType(const Instruction& instruction);
    [[nodiscard]] Type structType(const Instruction& instruction);
    [[nodiscard]] uint64_t specialize(const Instruction& instruction, uint64_t bits) const;
    [[nodiscard]] std::vector<uint64_t> evaluate(const Instruction& instruction);

    Module& module_;
    const ShaderSource& source_;
    std::unordered_map<uint32_t, VkSpecializationMapEntry> specializations_; ///< By SpecId.
    std::vector<bool> defined_;
    Function* function_ = nullptr;
    Block* block_ = nullptr;
    const SourceLine* line_ = nullptr;
    /// Constants go through the code that emits instructions, into a builder that folds them.
    ir::Builder folder_;
    Values constants_;
};

} // namespace scoria::jit::spirv
