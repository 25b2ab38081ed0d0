#include "jit/spirv/parser/module_parser.hpp"

#include "jit/spirv/module/capabilities.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

constexpr size_t kHeaderWords = 5;
constexpr uint32_t kNewestVersion = 0x10600;

uint32_t executionModelOf(VkShaderStageFlagBits stage) {
    switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return spv::ExecutionModelVertex;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return spv::ExecutionModelTessellationControl;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return spv::ExecutionModelTessellationEvaluation;
    case VK_SHADER_STAGE_GEOMETRY_BIT: return spv::ExecutionModelGeometry;
    case VK_SHADER_STAGE_FRAGMENT_BIT: return spv::ExecutionModelFragment;
    case VK_SHADER_STAGE_COMPUTE_BIT: return spv::ExecutionModelGLCompute;
    case VK_SHADER_STAGE_TASK_BIT_EXT: return spv::ExecutionModelTaskEXT;
    case VK_SHADER_STAGE_MESH_BIT_EXT: return spv::ExecutionModelMeshEXT;
    case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return spv::ExecutionModelRayGenerationKHR;
    case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return spv::ExecutionModelIntersectionKHR;
    case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return spv::ExecutionModelAnyHitKHR;
    case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return spv::ExecutionModelClosestHitKHR;
    case VK_SHADER_STAGE_MISS_BIT_KHR: return spv::ExecutionModelMissKHR;
    case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return spv::ExecutionModelCallableKHR;
    default: refuse("the shader stage is not supported");
    }
}

bool hasNoEffect(const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpNop:
    case spv::OpSource:
    case spv::OpSourceContinued:
    case spv::OpSourceExtension:
    case spv::OpName:
    case spv::OpMemberName:
    case spv::OpModuleProcessed:
    case spv::OpExtension:
    case spv::OpMemoryModel:
    case spv::OpDecorationGroup:
    case kOpUntypedPrefetch:
    case spv::OpDecorateString:
    case spv::OpMemberDecorateString:
    case spv::OpAssumeTrueKHR:
    case kOpExtInstWithForwardRefs: return true;
    default: return false;
    }
}

} // namespace

Module::Parser::Parser(Module& module, const ShaderSource& source)
    : module_(module), source_(source), folder_("constants"), constants_(module, folder_) {
    if (const VkSpecializationInfo* info = source.specialization) {
        for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
            specializations_.emplace(entry.constantID, entry);
        }
    }
}

void Module::Parser::parse() {
    parseHeader();
    std::span<const uint32_t> rest = std::span(module_.words_).subspan(kHeaderWords);
    while (!rest.empty()) {
        const uint32_t wordCount = rest[0] >> spv::WordCountShift;
        require(wordCount != 0 && wordCount <= rest.size(), "the module is truncated, or a word count is wrong");
        Instruction instruction(rest[0] & spv::OpCodeMask, rest.subspan(1, wordCount - 1));
        rest = rest.subspan(wordCount);
        if (hasNoEffect(instruction) || parseDebugInfo(instruction)) {
            continue;
        }
        instruction.line = line_;
        if (function_ != nullptr) {
            parseInFunction(instruction);
        } else {
            parseGlobal(instruction);
        }
    }
    require(function_ == nullptr, "the module is truncated: a function has no end");
    if (module_.entryPoint_.function == 0) {
        refuse("the module has no entry point \"" + source_.entryPoint + "\" for this stage");
    }
}

bool Module::Parser::parseDebugInfo(const Instruction& instruction) {
    // Of NonSemantic.Shader.DebugInfo.100.
    constexpr uint32_t kDebugSource = 35;
    constexpr uint32_t kDebugLine = 103;
    constexpr uint32_t kDebugNoLine = 104;
    const auto fileOf = [&](Id id) {
        const auto found = module_.strings_.find(id);
        return found != module_.strings_.end() && !found->second.empty() ? found->second : "unnamed";
    };
    const auto setLine = [&](Id file, uint64_t number) {
        const bool isWanted = source_.addressChecker != nullptr || !source_.strict.coverageFile.empty();
        line_ = isWanted && number != 0 ? keepLine(fileOf(file), static_cast<uint32_t>(number)) : nullptr;
    };
    switch (instruction.opcode()) {
    case spv::OpString: module_.strings_[instruction[0]] = instruction.string(1); return true;
    case spv::OpLine: setLine(instruction[0], instruction[1]); return true;
    case spv::OpNoLine: line_ = nullptr; return true;
    case spv::OpExtInst: break;
    default: return false;
    }
    const InstructionSet set = module_.instructionSet(instruction[2]);
    if (set == InstructionSet::DebugInfo && instruction[3] == kDebugSource) {
        module_.strings_[instruction.result()] = fileOf(instruction[4]);
    } else if (set == InstructionSet::DebugInfo && instruction[3] == kDebugLine &&
               module_.findConstant(instruction[5]) != nullptr) {
        setLine(instruction[4], module_.scalarConstant(instruction[5]));
    } else if (set == InstructionSet::DebugInfo && instruction[3] == kDebugNoLine) {
        line_ = nullptr;
    }
    return set != InstructionSet::Glsl &&
           (set != InstructionSet::Printf || block_ == nullptr || source_.printer == nullptr);
}

void Module::Parser::parseHeader() {
    const std::vector<uint32_t>& words = module_.words_;
    require(words.size() >= kHeaderWords, "the module is truncated: it has no header");
    require(words[0] == spv::MagicNumber, "the module does not start with the SPIR-V magic number");
    require(words[1] <= kNewestVersion, "the module's SPIR-V version is above 1.6");
    require(words[3] <= kMaxIdBound, "the module's id bound is too large");
    defined_.resize(words[3]);
}

Id Module::Parser::claim(Id id) {
    require(id != 0 && id < defined_.size(), "an id lies outside the module's bound");
    require(!defined_[id], "an id is defined twice");
    defined_[id] = true;
    return id;
}

void Module::Parser::parseGlobal(const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpCapability: requireCapability(instruction[0]); break;
    case spv::OpExtInstImport: parseImport(instruction); break;
    case spv::OpEntryPoint: parseEntryPoint(instruction); break;
    case spv::OpExecutionMode:
    case spv::OpExecutionModeId:
        if (instruction[0] == module_.entryPoint_.function) {
            require(module_.entryPoint_.modes.size() < kMaxExecutionModes, "there are too many execution modes");
            module_.entryPoint_.modes.push_back(instruction);
        }
        break;
    case spv::OpDecorate:
    case spv::OpDecorateId:
    case kOpMemberDecorateId:
    case spv::OpMemberDecorate:
    case spv::OpGroupDecorate:
    case spv::OpGroupMemberDecorate: parseDecoration(instruction); break;
    case kOpUntypedVariable:
    case spv::OpVariable: parseVariable(instruction); break;
    case spv::OpFunction:
        function_ = &module_.functions_[claim(instruction.result())];
        function_->returnType = &module_.type(instruction.resultType());
        break;
    default:
        if (!parseType(instruction) && !parseConstant(instruction)) {
            refuse("opcode " + std::to_string(instruction.opcode()) + " is not supported outside a function");
        }
    }
}

void Module::Parser::parseEntryPoint(const Instruction& instruction) {
    const std::string_view name = instruction.string(2);
    if (instruction[0] == executionModelOf(source_.stage) && name == source_.entryPoint) {
        module_.entryPoint_.function = instruction[1];
        module_.entryPoint_.interface = instruction.from(3 + static_cast<uint32_t>(name.size() / sizeof(uint32_t)));
    }
}

void Module::Parser::parseImport(const Instruction& instruction) {
    const std::string_view name = instruction.string(1);
    const bool isGlsl = name == "GLSL.std.450";
    if (!isGlsl && !name.starts_with("NonSemantic.") && name != "OpenCL.DebugInfo.100" && name != "DebugInfo") {
        refuse("the instruction set \"" + std::string(name) + "\" is not supported");
    }
    module_.instructionSets_[claim(instruction[0])] = isGlsl                              ? InstructionSet::Glsl
                                                      : name == "NonSemantic.DebugPrintf" ? InstructionSet::Printf
                                                      : name == "NonSemantic.Shader.DebugInfo.100"
                                                          ? InstructionSet::DebugInfo
                                                          : InstructionSet::NonSemantic;
}

Decorations& Module::Parser::memberDecorations(Id structure, uint32_t member) {
    return module_.decorations_[uint64_t{member + 1} << 32 | structure];
}

void Module::Parser::parseDecoration(const Instruction& instruction) {
    if (instruction.opcode() != spv::OpGroupDecorate && instruction.opcode() != spv::OpGroupMemberDecorate) {
        const bool ofMember =
            instruction.opcode() == spv::OpMemberDecorate || instruction.opcode() == kOpMemberDecorateId;
        Decorations& target =
            ofMember ? memberDecorations(instruction[0], instruction[1]) : module_.decorations_[instruction[0]];
        target.add(instruction, ofMember ? 2 : 1);
        return;
    }
    const Decorations group = module_.decorations(instruction[0]);
    for (uint32_t i = 1; i < instruction.size(); ++i) {
        if (instruction.opcode() == spv::OpGroupDecorate) {
            module_.decorations_[instruction[i]].add(group);
        } else {
            memberDecorations(instruction[i], instruction[i + 1]).add(group);
            ++i;
        }
    }
}

void Module::Parser::parseVariable(const Instruction& instruction) {
    const Type& type = module_.type(instruction.resultType());
    require(type.kind == Kind::Pointer && type.storageClass == instruction[2], "a variable's type is not its pointer");
    const bool isUntyped = instruction.opcode() == kOpUntypedVariable;
    require(type.isUntyped == isUntyped, "a variable's type is not its pointer");
    const uint32_t initializer = isUntyped ? 4 : 3;
    GlobalVariable& variable = module_.variables_[claim(instruction.result())];
    variable = {&type, instruction.size() > initializer ? instruction[initializer] : 0};
    if (isUntyped && instruction.size() > 3) {
        // No type has the variable's id.
        Type& view = module_.types_[instruction.result()] = type;
        view.element = &module_.type(instruction[3]);
        variable.type = &view;
    }
}

void Module::Parser::parseInFunction(const Instruction& instruction) {
    if (instruction.definesValue() && instruction.opcode() != spv::OpUndef) {
        claim(instruction.result());
    }
    if (block_ != nullptr) {
        parseInBlock(instruction);
        return;
    }
    switch (instruction.opcode()) {
    case spv::OpFunctionParameter: function_->parameters.push_back(instruction); break;
    case spv::OpLabel:
        line_ = nullptr;
        block_ = &function_->blocks.emplace_back();
        block_->label = claim(instruction[0]);
        break;
    case spv::OpFunctionEnd:
        require(!function_->blocks.empty(), "a function has no body");
        function_ = nullptr;
        break;
    default: refuse("an instruction lies between the blocks of a function");
    }
}

void Module::Parser::sortPhi(const Instruction& phi) {
    std::vector<std::pair<Id, Id>> edges;
    for (uint32_t i = 2; i < phi.size(); i += 2) {
        edges.emplace_back(phi[i + 1], phi[i]);
    }
    std::sort(edges.begin(), edges.end());
    auto word = module_.words_.begin() + (phi.from(2).data() - module_.words_.data());
    for (const auto& [label, value] : edges) {
        *word++ = value;
        *word++ = label;
    }
}

void Module::Parser::parseInBlock(const Instruction& instruction) {
    switch (instruction.opcode()) {
    case spv::OpUndef: parseConstant(instruction); break;
    case spv::OpPhi:
        sortPhi(instruction);
        block_->phis.push_back(instruction);
        break;
    case spv::OpLoopMerge:
        block_->continueTarget = instruction[1];
        block_->asksForUnrolling = instruction.size() > 2 && (instruction[2] & spv::LoopControlUnrollMask) != 0;
        [[fallthrough]];
    case spv::OpSelectionMerge: block_->merge = instruction[0]; break;
    case spv::OpIgnoreIntersectionKHR:
    case spv::OpTerminateRayKHR:
    case spv::OpEmitMeshTasksEXT: block_->body.push_back(instruction); [[fallthrough]];
    case spv::OpBranch:
    case spv::OpBranchConditional:
    case spv::OpSwitch:
    case spv::OpReturn:
    case spv::OpReturnValue:
    case spv::OpKill:
    case spv::OpTerminateInvocation:
    case spv::OpUnreachable:
        block_->terminator = instruction;
        // glslang gives no line to the branch on the outcome of && or ||, which follows the block of the right side.
        if (line_ == nullptr && instruction.opcode() == spv::OpBranchConditional && function_->blocks.size() > 1) {
            block_->terminator.line = function_->blocks[function_->blocks.size() - 2].terminator.line;
        }
        line_ = nullptr;
        block_ = nullptr;
        break;
    case spv::OpLabel:
    case spv::OpFunctionEnd: refuse("a block has no terminator");
    default: block_->body.push_back(instruction);
    }
}

Module::Module(const ShaderSource& source) : arithmetic_(source.arithmetic) {
    require(source.words.size() <= kMaxModuleWords, "the module is too large");
    words_.assign(source.words.begin(), source.words.end());
    Parser(*this, source).parse();
}

} // namespace scoria::jit::spirv
