#include "jit/ir/builder.hpp"

#include "jit/ir/op_table.hpp"
#include "jit/ir/possible_bits.hpp"
#include "jit/ir/simplify.hpp"
#include "scoria/limits.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace scoria::ir {
namespace {

static_assert(std::has_unique_object_representations_v<Instruction>);

uint32_t hashOf(const Instruction& instruction) {
    uint64_t hash = 0;
    for (const uint64_t word : std::bit_cast<std::array<uint64_t, 4>>(instruction)) {
        hash = (std::rotl(hash, 29) ^ word) * 0x9e3779b97f4a7c15;
    }
    return static_cast<uint32_t>(hash >> 32);
}

Id idOf(Value value) {
    return value.isSet() ? value.id() : kNone;
}

bool hasRightTypes(const Builder& builder, const Instruction& in) {
    const auto typeOf = [&](Id id) { return id == kNone ? Type::Void : builder.instruction(id).type; };
    const auto isAbsentOr = [&](Id id, Type type) { return id == kNone || typeOf(id) == type; };
    if (const TypeSet allowed = opInfo(in.op).operandTypes; allowed != 0) {
        const Type type = typeOf(in.a);
        const bool keepsSize = in.op != Op::Bitcast || sizeBytes(type) == sizeBytes(in.type);
        return (allowed & typeBit(type)) != 0 && isAbsentOr(in.b, type) && isAbsentOr(in.c, type) && keepsSize;
    }
    switch (in.op) {
    case Op::Select: return typeOf(in.a) == Type::Bool && typeOf(in.b) == in.type && typeOf(in.c) == in.type;
    case Op::Shuffle: return typeOf(in.b) == Type::I32;
    case Op::Ballot: return typeOf(in.a) == Type::Bool;
    case Op::Load:
    case Op::Store:
    case Op::Atomic:
        return typeOf(in.a) == Type::I64 && isAbsentOr(in.b, Type::I32) && isAbsentOr(in.c, Type::Bool) &&
               in.type != Type::Bool && typeOf(in.d) != Type::Bool;
    case Op::Call:
        return typeOf(in.a) == Type::I64 && typeOf(in.b) == Type::I64 && typeOf(in.c) == Type::I64 &&
               typeOf(in.d) == Type::I64;
    case Op::Set: return typeOf(in.a) == typeOf(in.b);
    case Op::Break: return typeOf(in.b) == Type::Bool;
    case Op::Opaque:
    case Op::QuadSwizzle:
    case Op::Any:
    case Op::Prefetch:
    case Op::Fence:
    case Op::Barrier:
    case Op::Declare:
    case Op::Get:
    case Op::Block:
    case Op::Loop:
    case Op::End:
    case SCORIA_LEAF_OPS:
    case SCORIA_NUMBER_OPS:
    case SCORIA_INTEGER_OPS:
    case SCORIA_PACKED_OPS:
    case SCORIA_FLOAT_OPS:
    case SCORIA_CONVERSION_OPS: break;
    }
    return true;
}

} // namespace

struct Builder::State {
    struct Facts {
        Id region = kNone; ///< That the value is visible in. A region stands for itself.
        bool isOpen = false;
        bool isEarlyDeclaration = false; ///< It belongs at the start of its region.
        KnownRange range;
    };

    explicit State(Function& built) : function(built) {}

    Function& function;
    std::vector<Facts> facts;
    std::vector<Id> openRegions = {kNone};
    std::vector<Id> pureValues = std::vector<Id>(256, kNone); ///< A hash table with linear probing.
    size_t pureCount = 0;
    bool mayFuse = false;

    Id& slotFor(const Instruction& instruction) {
        const size_t mask = pureValues.size() - 1;
        size_t index = hashOf(instruction) & mask;
        while (pureValues[index] != kNone &&
               std::memcmp(&function.code[pureValues[index]], &instruction, sizeof(instruction)) != 0) {
            index = (index + 1) & mask;
        }
        return pureValues[index];
    }

    void growTable() {
        const std::vector<Id> old = std::exchange(pureValues, std::vector<Id>(pureValues.size() * 4, kNone));
        for (const Id id : old) {
            if (id != kNone) {
                slotFor(function.code[id]) = id;
            }
        }
    }

    Id append(const Instruction& instruction, KnownRange range) {
        const auto id = static_cast<Id>(function.code.size());
        function.code.push_back(instruction);
        if (isRegion(instruction.op)) {
            openRegions.push_back(id);
        }
        const bool isLeaf = opInfo(instruction.op).kind == OpKind::Leaf;
        facts.push_back({isLeaf ? kNone : openRegions.back(), isRegion(instruction.op), false, range});
        if (instruction.op == Op::End) {
            facts[instruction.a].isOpen = false;
            openRegions.pop_back();
        }
        return id;
    }

    [[noreturn]] void fail(Op op, std::string_view problem) const {
        throw std::logic_error(function.name + ": " + std::string(opInfo(op).name) + " " + std::string(problem));
    }
};

Value Variable::get() const {
    return declaration_.builder().emit({.op = Op::Get, .type = declaration_.type(), .a = declaration_.id()});
}

void Variable::set(Operand value) const {
    declaration_.builder().emit({.op = Op::Set, .a = declaration_.id(), .b = value.beside(declaration_).id()});
}

Builder::Builder(std::string name, bool isRoundingSettled) : state_(std::make_unique<State>(function_)) {
    state_->function.isRoundingSettled = isRoundingSettled;
    state_->function.name = std::move(name);
}

Builder::~Builder() = default;

void Builder::reserve(size_t count) {
    function_.code.reserve(count);
    state_->facts.reserve(count);
    state_->pureValues.assign(std::bit_ceil(2 * count + 2), kNone);
}

Function Builder::finish() {
    Function& function = state_->function;
    if (state_->openRegions.size() != 1) {
        state_->fail(function.code[state_->openRegions.back()].op, "has no end");
    }
    std::vector<Id> order;
    std::vector<std::pair<Id, Id>> declarations;
    std::vector<Id> rest;
    order.reserve(function.code.size());
    rest.reserve(function.code.size());
    for (Id id = 0; id < function.code.size(); ++id) {
        const State::Facts& facts = state_->facts[id];
        if (opInfo(function.code[id].op).kind == OpKind::Leaf || (facts.isEarlyDeclaration && facts.region == kNone)) {
            order.push_back(id);
        } else if (facts.isEarlyDeclaration) {
            declarations.emplace_back(facts.region, id);
        } else {
            rest.push_back(id);
        }
    }
    std::sort(declarations.begin(), declarations.end());
    auto declaration = declarations.begin();
    for (const Id id : rest) {
        order.push_back(id);
        for (; declaration != declarations.end() && declaration->first == id; ++declaration) {
            order.push_back(declaration->second);
        }
    }
    reorder(function, order);
    return std::move(function);
}

Value Builder::emit(const Instruction& instruction) {
    State& state = *state_;
    Instruction in = instruction;
    forEachOperand(in, [&](Id operand) {
        if (!isVisible(operand)) {
            state.fail(in.op, "uses a value from a region that has ended");
        }
    });
    if (!hasRightTypes(*this, in)) {
        state.fail(in.op, "has an operand of the wrong type");
    }
    if (in.op == Op::End && in.a != state.openRegions.back()) {
        state.fail(in.op, "of a region that is not the innermost");
    }
    if (state.mayFuse && isFloat(in.type) && (in.op == Op::Add || in.op == Op::Subtract || in.op == Op::Multiply)) {
        in.flags = in.flags | kMayFuse;
    }
    if (const Value simpler = simplify(*this, in); simpler.isSet()) {
        return simpler;
    }
    if (!isPure(in)) {
        return {this, state.append(in, findRange(*this, in, state.function.isRoundingSettled))};
    }
    if (state.pureCount * 2 > state.pureValues.size()) {
        state.growTable();
    }
    Id& slot = state.slotFor(in);
    if (slot == kNone || !isVisible(slot)) {
        state.pureCount += slot == kNone ? 1 : 0;
        slot = state.append(in, findRange(*this, in, state.function.isRoundingSettled));
    }
    return {this, slot};
}

bool Builder::isVisible(Id id) const {
    const Id region = state_->facts[id].region;
    return region == kNone || state_->facts[region].isOpen;
}

uint64_t Builder::possibleBits(Id id) const {
    return state_->facts[id].range.bits;
}

uint64_t Builder::highest(Id id) const {
    return state_->facts[id].range.highest;
}

Value Builder::constant(Type type, uint64_t bits) {
    return emit({.op = Op::Constant, .type = type, .immediate = bits & allBits(type)});
}

Value Builder::boolean(bool value) {
    return constant(Type::Bool, value ? 1 : 0);
}

Value Builder::int32(uint32_t value) {
    return constant(Type::I32, value);
}

Value Builder::int64(uint64_t value) {
    return constant(Type::I64, value);
}

Value Builder::float32(float value) {
    return constant(Type::F32, std::bit_cast<uint32_t>(value));
}

Value Builder::float64(double value) {
    return constant(Type::F64, std::bit_cast<uint64_t>(value));
}

Value Builder::argument(uint32_t index) {
    return emit({.op = Op::Argument, .type = Type::I64, .immediate = index});
}

Value Builder::batch() {
    return emit({.op = Op::Batch, .type = Type::I32});
}

Value Builder::lane() {
    return emit({.op = Op::Lane, .type = Type::I32});
}

Value Builder::invocation() {
    const Value first = batch() * kLanes;
    return first + lane();
}

Value Builder::allocateScratch(uint32_t bytes) {
    const uint32_t offset = state_->function.scratchBytes;
    state_->function.scratchBytes += (bytes + 63) & ~63U;
    return emit({.op = Op::Scratch, .type = Type::I64, .immediate = offset});
}

void Builder::setMayFuse(bool mayFuse) {
    state_->mayFuse = mayFuse;
}

Value Builder::load(Type type, Address address, Access access) {
    const auto bytes = static_cast<uint8_t>(access.bytes != 0 ? access.bytes : sizeBytes(type));
    return emit({Op::Load, type, access.flags, bytes, idOf(address.base), idOf(address.offset), idOf(access.predicate),
                 kNone, kNone, static_cast<uint64_t>(address.displacement)});
}

void Builder::store(Address address, Value value, Access access) {
    const auto bytes = static_cast<uint8_t>(access.bytes != 0 ? access.bytes : sizeBytes(value.type()));
    emit({Op::Store, Type::Void, access.flags, bytes, idOf(address.base), idOf(address.offset), idOf(access.predicate),
          value.id(), kNone, static_cast<uint64_t>(address.displacement)});
}

Value Builder::atomic(AtomicOp op, Ordering ordering, Address address, Access access, Value value, Value comparator) {
    return emit({Op::Atomic, value.type(), access.flags, detailOf(ordering, op), idOf(address.base),
                 idOf(address.offset), idOf(access.predicate), value.id(), idOf(comparator),
                 static_cast<uint64_t>(address.displacement)});
}

void Builder::prefetch(Value address, int64_t displacement) {
    emit({.op = Op::Prefetch, .a = address.id(), .immediate = static_cast<uint64_t>(displacement)});
}

void Builder::fence(Ordering ordering) {
    emit({.op = Op::Fence, .detail = detailOf(ordering)});
}

void Builder::call(Value function, Value first, Value second, Value third) {
    emit({.op = Op::Call, .a = function.id(), .b = first.id(), .c = second.id(), .d = third.id()});
}

void Builder::barrier() {
    emit({.op = Op::Barrier});
}

Variable Builder::variable(Value initial) {
    const Variable variable(emit({.op = Op::Declare, .type = initial.type()}));
    variable.set(initial);
    return variable;
}

Variable Builder::variableIn(Region region, Type type) {
    const Value declaration = emit({.op = Op::Declare, .type = type});
    state_->facts.back().region = region.id;
    state_->facts.back().isEarlyDeclaration = true;
    return Variable(declaration);
}

Region Builder::innermostRegion() const {
    return {state_->openRegions.back()};
}

Region Builder::beginBlock() {
    return {emit({.op = Op::Block}).id()};
}

Region Builder::beginLoop(Flags flags) {
    return {emit({.op = Op::Loop, .flags = flags}).id()};
}

void Builder::end(Region region) {
    emit({.op = Op::End, .a = region.id});
}

void Builder::breakIf(Region region, Value condition, Flags flags) {
    if (constantBits(condition) != 0) {
        emit({.op = Op::Break, .flags = flags, .a = region.id, .b = condition.id()});
    }
}

void Builder::breakOut(Region region) {
    breakIf(region, boolean(true));
}

void Builder::ifThen(Value condition, FunctionRef<void()> then) {
    const Region region = beginBlock();
    breakIf(region, !condition);
    then();
    end(region);
}

void Builder::ifElse(Value condition, FunctionRef<void()> then, FunctionRef<void()> otherwise) {
    const Region whole = beginBlock();
    ifThen(condition, [&] {
        then();
        breakOut(whole);
    });
    otherwise();
    end(whole);
}

void Builder::forRange(Operand first, Value last, FunctionRef<void(Value)> body, Flags flags) {
    const Variable counter = variable(first.beside(last));
    const Region loop = beginLoop(flags);
    const Value index = counter.get();
    breakIf(loop, index >= last);
    body(index);
    counter.set(index + 1);
    end(loop);
}

} // namespace scoria::ir
