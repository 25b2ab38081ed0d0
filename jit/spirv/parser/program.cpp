#include "jit/spirv/parser/program.hpp"

#include "jit/spirv/module/stack_guard.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

class UseFinder {
public:
    explicit UseFinder(Program& program) : program_(program), module_(program.module) {}

    void visit(const Instruction& instruction) {
        switch (instruction.opcode()) {
        case spv::OpVariable:
            program_.variableUses[instruction.result()].constant = instruction.size() > 3 ? instruction[3] : 0;
            break;
        case spv::OpAccessChain:
        case spv::OpInBoundsAccessChain: visitAccessChain(instruction); break;
        case spv::OpLoad: find(instruction[2]); break;
        case spv::OpStore:
            visitStore(instruction[0], instruction[1]);
            visitOther(std::array{instruction[1]});
            break;
        case spv::OpExtInst: visitOther(instruction.from(4)); break;
        case spv::OpCompositeExtract:
        case spv::OpVectorShuffle: break;
        default: visitOther(instruction.from(0));
        }
    }

private:
    /// The use of the variable that a pointer leads into, or null.
    VariableUse* find(Id pointer) {
        if (const auto found = derived_.find(pointer); found != derived_.end()) {
            return found->second;
        }
        if (const auto global = module_.variables().find(pointer); global != module_.variables().end()) {
            return &program_.variableUses.emplace(pointer, VariableUse{.constant = global->second.initializer})
                        .first->second;
        }
        const auto local = program_.variableUses.find(pointer);
        return local == program_.variableUses.end() ? nullptr : &local->second;
    }

    void visitAccessChain(const Instruction& instruction) {
        if (VariableUse* use = find(instruction[2])) {
            derived_[instruction.result()] = use;
            for (const Id index : instruction.from(3)) {
                use->isIndexed |= module_.findConstant(index) == nullptr;
            }
        }
    }

    void visitStore(Id pointer, Id value) {
        VariableUse* use = find(pointer);
        if (use == nullptr) {
            return;
        }
        if (derived_.contains(pointer) || module_.findConstant(value) == nullptr ||
            (use->constant != 0 && use->constant != value)) {
            use->isWritten = true;
        } else {
            use->constant = value;
        }
    }

    void visitOther(std::span<const uint32_t> words) {
        for (const uint32_t word : words) {
            if (VariableUse* use = find(word)) {
                use->isWritten = true;
                use->isIndexed = true;
            }
        }
    }

    Program& program_;
    const Module& module_;
    std::unordered_map<Id, VariableUse*> derived_;
};

std::optional<Id> calleeOf(const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpFunctionCall: return instruction[2];
    case kOpCooperativeMatrixPerElementOp: return instruction[3];
    case kOpCooperativeMatrixReduce: return instruction[4];
    default: return std::nullopt;
    }
}

/// Plans each function that is reached, and refuses recursion and call trees that would inline to too much.
class CallWalker {
public:
    explicit CallWalker(Program& program) : program_(program), uses_(program) {}

    struct Extent {
        uint64_t size = 0;   ///< Instructions, once inlined. Zero while the function is being walked.
        uint32_t height = 0; ///< The deepest nesting of calls below it.
    };

    Extent walk(Id id, uint32_t depth) {
        checkStack();
        const auto [known, isNew] = extents_.try_emplace(id);
        require(isNew || known->second.size != 0, "a function is recursive");
        require(depth + known->second.height <= kMaxCallDepth, "function calls are nested too deeply");
        if (!isNew) {
            return known->second;
        }
        const Function& function = program_.module.function(id);
        Extent extent;
        for (const Block& block : function.blocks) {
            for (const Instruction& phi : block.phis) {
                uses_.visit(phi);
            }
            for (const Instruction& instruction : block.body) {
                uses_.visit(instruction);
                ++extent.size;
                if (const std::optional<Id> called = calleeOf(instruction)) {
                    const Extent callee = walk(*called, depth + 1);
                    extent = {extent.size + callee.size, std::max(extent.height, callee.height + 1)};
                }
            }
            uses_.visit(block.terminator);
            require(++extent.size <= kMaxWork, "the shader is too large once its functions are inlined");
        }
        program_.plans[id] = planControlFlow(program_.module, function);
        extents_[id] = extent;
        return extent;
    }

private:
    Program& program_;
    UseFinder uses_;
    std::unordered_map<Id, Extent> extents_;
};

/// The targets of a conditional branch or of a switch of 32 bits or less, with the default first.
uint32_t waysOutOf(const Instruction& terminator) {
    if (terminator.line == nullptr || terminator.opcode() != spv::OpSwitch) {
        return terminator.line != nullptr && terminator.opcode() == spv::OpBranchConditional ? 2 : 0;
    }
    return terminator.size() > 2 ? terminator.size() / 2 : 0;
}

ShaderCoverage describeBlocks(const Module& module) {
    ShaderCoverage coverage;
    uint32_t counterCount = 0;
    module.forEachBlock([&](const Block& block) {
        ShaderCoverage::Block counted = {counterCount, waysOutOf(block.terminator), {}, block.terminator.line};
        const auto add = [&](const Instruction& instruction) {
            if (instruction.line != nullptr && instruction.opcode() != spv::OpVariable &&
                std::ranges::find(counted.lines, instruction.line) == counted.lines.end()) {
                counted.lines.push_back(instruction.line);
            }
        };
        std::ranges::for_each(block.body, add);
        add(block.terminator);
        if (!counted.lines.empty()) {
            counterCount += 1 + counted.wayCount;
            coverage.blocks[block.label] = std::move(counted);
        }
    });
    coverage.counters.resize(counterCount);
    return coverage;
}

} // namespace

bool isIncoming(uint32_t storageClass) {
    return storageClass == spv::StorageClassIncomingRayPayloadKHR ||
           storageClass == spv::StorageClassIncomingCallableDataKHR || storageClass == spv::StorageClassHitAttributeKHR;
}

Program::Program(const ShaderSource& source)
    : module(source), stage(source.stage), checkEachComponent(source.checkEachComponent),
      viewIsDevice(source.viewIsDevice), addressChecker(source.addressChecker), strict(source.strict),
      notesBufferFaults(source.notesBufferFaults), printer(source.printer) {
    if (!strict.coverageFile.empty()) {
        coverage = &coverageOf(hashWithoutLayout(source), strict.coverageFile, [&] { return describeBlocks(module); });
    }
    CallWalker(*this).walk(module.entryPoint().function, 0);
    for (const auto& [id, variable] : module.variables()) {
        const uint32_t storageClass = variable.type->storageClass;
        const bool isResource = storageClass == spv::StorageClassUniformConstant ||
                                storageClass == spv::StorageClassUniform ||
                                storageClass == spv::StorageClassStorageBuffer;
        hasSharedBlocks |= storageClass == spv::StorageClassWorkgroup &&
                           variable.type->pointee().decorations->has(spv::DecorationBlock);
        // A caller gives these their first values, so none holds one constant from the start.
        if (isIncoming(storageClass) && variableUses.contains(id)) {
            variableUses[id].isWritten = true;
        }
        if (isResource && variableUses.contains(id) && !module.decorations(id).has(spv::DecorationBuiltIn)) {
            bindings[id] = findBinding(module, id, source.layout);
        }
    }
}

} // namespace scoria::jit::spirv
