#include "jit/spirv/module/module.hpp"

namespace scoria::jit::spirv {
namespace {

template <typename Map>
const auto& lookUp(const Map& map, Id id, const char* what) {
    const auto found = map.find(id);
    if (found == map.end()) {
        refuse("%" + std::to_string(id) + " is not " + what);
    }
    return found->second;
}

} // namespace

const Type& Module::type(Id id) const {
    return lookUp(types_, id, "a type");
}

const Function& Module::function(Id id) const {
    return lookUp(functions_, id, "a function");
}

InstructionSet Module::instructionSet(Id id) const {
    return lookUp(instructionSets_, id, "an instruction set");
}

std::string_view Module::string(Id id) const {
    return lookUp(strings_, id, "a string");
}

void Module::forEachBlock(FunctionRef<void(const Block&)> visit) const {
    for (const auto& [id, function] : functions_) {
        for (const Block& block : function.blocks) {
            visit(block);
        }
    }
}

uint64_t Module::scalarConstant(Id id) const {
    const Constant& constant = lookUp(constants_, id, "a constant");
    return constant.bits.empty() ? 0 : constant.bits[0];
}

const Constant* Module::findConstant(Id id) const {
    const auto found = constants_.find(id);
    return found == constants_.end() ? nullptr : &found->second;
}

const Decorations& Module::decorations(Id id) const {
    static const Decorations kNone;
    const auto found = decorations_.find(id);
    return found == decorations_.end() ? kNone : found->second;
}

const Instruction* Module::findMode(uint32_t mode) const {
    for (const Instruction& instruction : entryPoint_.modes) {
        if (instruction[1] == mode) {
            return &instruction;
        }
    }
    return nullptr;
}

std::array<uint32_t, 3> Module::workgroupSize() const {
    const Constant* builtIn = findConstant(workgroupSizeConstant_);
    const Instruction* literals = findMode(spv::ExecutionModeLocalSize);
    const Instruction* ids = findMode(spv::ExecutionModeLocalSizeId);
    std::array<uint32_t, 3> size = {};
    for (uint32_t i = 0; i < 3; ++i) {
        if (builtIn != nullptr) {
            size[i] = i < builtIn->bits.size() ? static_cast<uint32_t>(builtIn->bits[i]) : 0;
        } else if (ids != nullptr) {
            size[i] = static_cast<uint32_t>(scalarConstant((*ids)[2 + i]));
        } else if (literals != nullptr) {
            size[i] = (*literals)[2 + i];
        }
    }
    return size;
}

} // namespace scoria::jit::spirv
