// Starts from the hope that nothing varies, and walks the function until nothing more is found to.
#include "jit/passes/shapes.hpp"

#include <numeric>
#include <utility>

namespace scoria::ir {
namespace {

constexpr Shape kVarying = {.isVarying = true};
/// Most functions settle in a few walks, but a chain of variables round a loop would take one for each.
constexpr int kMaxWalks = 6;

Shape linear(uint32_t stride) {
    return {.stride = static_cast<int32_t>(stride)};
}

} // namespace

Shapes::Shapes(const Function& function, const Structure& structure, Across across)
    : across_(across), shapes_(function.code.size()), exitRegions_(function.code.size(), kNone) {
    findExitRegions(function, structure);
    std::vector<uint8_t> isSet(function.code.size(), 0);
    for (int walks = 1; propagate(function, structure, isSet); ++walks) {
        if (walks == kMaxWalks) {
            propagateAlongUses(function, structure);
            break;
        }
    }
}

void Shapes::findExitRegions(const Function& function, const Structure& structure) {
    Id nextRegion = kNone;
    for (auto id = static_cast<Id>(function.code.size()); id-- > 0;) {
        if (isRegion(function.code[id].op)) {
            nextRegion = id;
        } else if (function.code[id].op == Op::Declare) {
            exitRegions_[id] = nextRegion;
        }
    }
    for (Id id = 0; id < function.code.size(); ++id) {
        if (function.code[id].op == Op::Get) {
            Id& region = exitRegions_[function.code[id].a];
            region = region != kNone && id < structure.end[region] ? kNone : region;
        }
    }
}

Id Shapes::makeVarying(Id id) {
    return std::exchange(shapes_[id], kVarying).isVarying ? kNone : id;
}

Id Shapes::visit(const Function& function, const Structure& structure, Id id) {
    const Instruction& instruction = function.code[id];
    if (instruction.op == Op::Set) {
        const Id region = exitRegions_[instruction.a];
        const bool varies = of(instruction.a) != of(instruction.b) || (region != kNone && isDivergent(region));
        return varies ? makeVarying(instruction.a) : kNone;
    }
    if (instruction.op == Op::Break) {
        bool partial = isPartial(id) || !isUniform(instruction.b);
        for (Id region = structure.parent[id]; region != instruction.a && !partial; region = structure.parent[region]) {
            partial = isDivergent(region);
        }
        shapes_[id].isVarying = partial;
        return partial ? makeVarying(instruction.a) : kNone;
    }
    if (opInfo(instruction.op).kind == OpKind::Structure) {
        return kNone;
    }
    const Shape shape = across_ == Across::Lanes ? ofValue(function, instruction) : acrossBatches(instruction);
    return std::exchange(shapes_[id], shape) != shape ? id : kNone;
}

bool Shapes::propagate(const Function& function, const Structure& structure, std::vector<uint8_t>& isSet) {
    bool reachesBack = false;
    for (Id id = 0; id < function.code.size(); ++id) {
        const Instruction& instruction = function.code[id];
        if (instruction.op == Op::Set && std::exchange(isSet[instruction.a], 1) == 0) {
            shapes_[instruction.a] = of(instruction.b);
        }
        reachesBack |= visit(function, structure, id) < id;
    }
    return reachesBack;
}

void Shapes::propagateAlongUses(const Function& function, const Structure& structure) {
    std::vector<std::vector<Id>> users(function.code.size());
    std::vector<Id> work(function.code.size());
    std::iota(work.rbegin(), work.rend(), 0);
    for (const Id id : work) {
        const Instruction& instruction = function.code[id];
        forEachOperand(instruction, [&](Id operand) { users[operand].push_back(id); });
        if (instruction.op == Op::Set && exitRegions_[instruction.a] != kNone) {
            users[exitRegions_[instruction.a]].push_back(id);
        }
    }
    while (!work.empty()) {
        const Id changed = visit(function, structure, work.back());
        work.pop_back();
        if (changed == kNone) {
            continue;
        }
        work.insert(work.end(), users[changed].begin(), users[changed].end());
        // A Break through a region that has become divergent is partial now.
        for (Id id = changed; isRegion(function.code[changed].op) && id < structure.end[changed]; ++id) {
            if (function.code[id].op == Op::Break && function.code[id].a < changed && !isPartial(id)) {
                shapes_[id] = kVarying;
                work.push_back(id);
            }
        }
    }
}

Shape Shapes::acrossBatches(const Instruction& instruction) const {
    const bool touchesMutable = instruction.op == Op::Store || (instruction.op == Op::Load && !isPure(instruction));
    bool varies = touchesMutable || instruction.op == Op::Batch || instruction.op == Op::Scratch;
    forEachOperand(instruction, [&](Id operand) { varies = varies || shapes_[operand].isVarying; });
    return {.isVarying = varies};
}

Shape Shapes::ofValue(const Function& function, const Instruction& instruction) const {
    switch (instruction.op) {
    case Op::Lane: return linear(1);
    case Op::Get: return of(instruction.a);
    case Op::Ballot:
    case Op::Any: return {};
    case Op::Shuffle: return isUniform(instruction.a) || isUniform(instruction.b) ? Shape{} : kVarying;
    case Op::Atomic: return kVarying;
    case Op::Constant:
    case Op::Argument:
    case Op::Batch:
    case Op::Scratch:
    case Op::Opaque:
    case Op::QuadSwizzle:
    case Op::Load:
    case Op::Store:
    case Op::Declare:
    case Op::Set:
    case SCORIA_ARITHMETIC_OPS:
    case SCORIA_EFFECT_OPS:
    case SCORIA_REGION_OPS: break;
    }
    bool allUniform = true;
    bool anyVarying = false;
    forEachOperand(instruction, [&](Id operand) {
        allUniform = allUniform && shapes_[operand].isUniform();
        anyVarying = anyVarying || shapes_[operand].isVarying;
    });
    if (allUniform) {
        return {};
    }
    return anyVarying || instruction.type != Type::I32 ? kVarying : ofInteger(function, instruction);
}

Shape Shapes::ofInteger(const Function& function, const Instruction& instruction) const {
    const auto a = static_cast<uint32_t>(of(instruction.a).stride);
    const auto b = static_cast<uint32_t>(of(instruction.b).stride);
    const bool byConstant = instruction.b != kNone && function.code[instruction.b].op == Op::Constant;
    const auto constant = static_cast<uint32_t>(byConstant ? function.code[instruction.b].immediate : 0);
    switch (instruction.op) {
    case Op::Add: return linear(a + b);
    case Op::Subtract: return linear(a - b);
    case Op::Negate: return linear(0 - a);
    case Op::Multiply: return byConstant ? linear(a * constant) : kVarying;
    case Op::ShiftLeft: return byConstant ? linear(a << (constant & 31)) : kVarying;
    case Op::Select: return of(instruction.b) == of(instruction.c) ? of(instruction.b) : kVarying;
    case Op::Divide:
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Equal:
    case Op::NotEqual:
    case Op::Less:
    case Op::LessEqual:
    case Op::DivideUnsigned:
    case Op::MinUnsigned:
    case Op::MaxUnsigned:
    case Op::LessUnsigned:
    case Op::And:
    case Op::Or:
    case Op::Xor:
    case Op::Not:
    case Op::ShiftRight:
    case Op::ShiftRightSigned:
    case Op::CountBits:
    case Op::CountLeadingZeros:
    case SCORIA_NON_ARITHMETIC_OPS:
    case SCORIA_PACKED_OPS:
    case SCORIA_FLOAT_OPS:
    case SCORIA_CONVERSION_OPS: break;
    }
    return kVarying;
}

} // namespace scoria::ir
