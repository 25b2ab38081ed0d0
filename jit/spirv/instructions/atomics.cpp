// Atomic instructions on buffers, shared memory and texels.
#include "jit/math/float_bits.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/values/families.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::AtomicOp;
using ir::Value;

/// Semantics that are no constant are not valid, and get the strongest ordering.
ir::Ordering orderingAt(const Context& context, const Instruction& instruction, uint32_t index) {
    const Id semantics = instruction[index];
    return context.module.findConstant(semantics) != nullptr
               ? orderingOfSemantics(context.module.scalarConstant(semantics))
               : ir::Ordering::AcquireRelease;
}

/// The memory that one instruction works on. Floats pass through it as their bits.
class AtomicAccess {
public:
    AtomicAccess(Context& context, const Instruction& instruction) : context_(context), instruction_(instruction) {
        const Object pointer =
            viewedAs(context, context.values.object(instruction[2]), context.values.resultType(instruction));
        isInBuffer_ = isInBuffer(pointer);
        binding_ = pointer.place.binding;
        // Only the widths need agree: Zink declares shared memory as integers, and applies float atomics to it.
        type_ = &context.values.resultType(instruction);
        const Type& stored = pointer.type->pointee();
        const auto isNumber = [](const Type& type) { return type.kind == Kind::Int || type.kind == Kind::Float; };
        require(isNumber(*type_) && stored.width == type_->width,
                "an atomic's result differs in width from its memory");
        require(pointer.place.space == Space::Memory && isNumber(stored) && stored.width >= 32,
                "an atomic needs a 32- or 64-bit number in a buffer, an image or shared memory");
        bitsType_ = type_->width == 64 ? ir::Type::I64 : ir::Type::I32;
        flags_ = pointer.type->storageClass == spv::StorageClassWorkgroup ? ir::kOwned : ir::kNoFlags;
        address_ = addressIn(pointer);
        // Only an invalid module has an atomic that is not aligned. A CPU may fault on one, or stop all its cores.
        const Value place = positionIn(pointer);
        const Value isAligned = equal(place & (type_->sizeBytes - 1), 0);
        predicate_ = isInside(context, pointer, type_->sizeBytes) & isAligned & mayWriteThrough(context, pointer);
    }

    [[nodiscard]] Value one() const { return context_.builder.constant(bitsType_, 1); }

    [[nodiscard]] Value operand(uint32_t index = 5) const {
        const Scalars& scalars = context_.values.data(instruction_[index]);
        requireShape(scalars, *type_);
        return reinterpret(scalars[0], bitsType_);
    }

    void apply(AtomicOp op, Value value) const {
        // The others can give defined bits from undefined ones.
        if (op != AtomicOp::Exchange && op != AtomicOp::And && op != AtomicOp::Or && op != AtomicOp::Xor) {
            checkOldValue();
        }
        define(atomic(op, value, {}));
    }

    /// What a helper gets is undefined ("Helper Invocations"). It is told of success, or it might try for ever.
    void compareAndExchange(Value value, Value comparator) const {
        const Value old = atomic(AtomicOp::CompareExchange, value, comparator);
        const Value isReal = context_.stage.mayWrite();
        define(isReal.isSet() ? select(isReal, old, comparator) : old);
    }

    /// Retries until each lane has replaced the value that it saw.
    void applyToFloat(Value (*combine)(Value, Value)) const {
        require(type_->kind == Kind::Float, "a float atomic needs a float");
        ir::Builder& builder = context_.builder;
        const Value value = bitcast(operand(), type_->irType());
        checkOldValue();
        const ir::Variable old = builder.variable(builder.load(bitsType_, address_, {predicate_, ir::kVolatile}));
        const ir::Region loop = builder.beginLoop();
        const Value expected = old.get();
        const Value wanted = bitcast(combine(bitcast(expected, value.type()), value), bitsType_);
        const Value seen = atomic(AtomicOp::CompareExchange, wanted, expected);
        old.set(seen);
        builder.breakIf(loop, equal(seen, expected) | !predicate_);
        builder.end(loop);
        define(old.get());
    }

private:
    void checkOldValue() const {
        if (context_.program.strict.isOn) {
            const Value old = context_.builder.load(bitsType_, address_, {predicate_, ir::kVolatile});
            checkForPoison(context_, {ShaderFault::Kind::StoresPoison}, old, predicate_);
        }
    }

    [[nodiscard]] Value atomic(AtomicOp op, Value value, Value comparator) const {
        ir::Builder& builder = context_.builder;
        const ir::Ordering ordering = orderingAt(context_, instruction_, 4);
        const bool counts =
            isInBuffer_ && op == AtomicOp::Add && bitsType_ == ir::Type::I32 && ordering == ir::Ordering::Relaxed;
        Tallies& tallies = context_.findings.tallies;
        if (counts) {
            tallies.noteCount(binding_, instruction_.result());
        } else if (isInBuffer_ || (ordering != ir::Ordering::Relaxed && flags_ != ir::kOwned)) {
            tallies.noteOtherUse(ordering == ir::Ordering::Relaxed ? binding_ : nullptr);
        }
        const Value copy =
            counts && binding_ != nullptr && binding_ == tallies.binding() ? context_.stage.tally() : Value{};
        if (!copy.isSet()) {
            return builder.atomic(op, ordering, address_, {predicate_, flags_}, value, comparator);
        }
        builder.ifElse(
            notEqual(copy, 0),
            [&] {
                builder.atomic(op, ordering, {copy, address_.offset, address_.displacement}, {predicate_, ir::kOwned},
                               value);
            },
            [&] { builder.atomic(op, ordering, address_, {predicate_, flags_}, value); });
        return builder.int32(0);
    }

    void define(Value bits) const { context_.values.define(instruction_, {reinterpret(bits, type_->irType())}); }

    Context& context_;
    const Instruction& instruction_;
    const Type* type_;
    const DescriptorBinding* binding_;
    bool isInBuffer_;
    ir::Type bitsType_;
    ir::Flags flags_;
    ir::Address address_;
    Value predicate_;
};

void emitReadModifyWrite(const AtomicAccess& access, uint32_t opcode) {
    switch (opcode) {
    case spv::OpAtomicExchange: access.apply(AtomicOp::Exchange, access.operand()); break;
    case spv::OpAtomicCompareExchange:
    case spv::OpAtomicCompareExchangeWeak: {
        const Value value = access.operand(6);
        access.compareAndExchange(value, access.operand(7));
        break;
    }
    case spv::OpAtomicIIncrement: access.apply(AtomicOp::Add, access.one()); break;
    case spv::OpAtomicIDecrement: access.apply(AtomicOp::Add, -access.one()); break;
    case spv::OpAtomicIAdd: access.apply(AtomicOp::Add, access.operand()); break;
    case spv::OpAtomicISub: access.apply(AtomicOp::Add, -access.operand()); break;
    case spv::OpAtomicSMin: access.apply(AtomicOp::Min, access.operand()); break;
    case spv::OpAtomicUMin: access.apply(AtomicOp::MinUnsigned, access.operand()); break;
    case spv::OpAtomicSMax: access.apply(AtomicOp::Max, access.operand()); break;
    case spv::OpAtomicUMax: access.apply(AtomicOp::MaxUnsigned, access.operand()); break;
    case spv::OpAtomicAnd: access.apply(AtomicOp::And, access.operand()); break;
    case spv::OpAtomicOr: access.apply(AtomicOp::Or, access.operand()); break;
    case spv::OpAtomicXor: access.apply(AtomicOp::Xor, access.operand()); break;
    case spv::OpAtomicFMinEXT: access.applyToFloat(minNumber); break;
    case spv::OpAtomicFMaxEXT: access.applyToFloat(maxNumber); break;
    default: access.applyToFloat([](Value a, Value b) { return a + b; });
    }
}

void markWritten(Context& context, const Object& pointer) {
    if (pointer.place.writtenMark.isSet()) {
        const Value mark = pointer.place.writtenMark.get();
        context.builder.store({mark}, context.builder.int32(1), {notEqual(mark, 0), ir::kVolatile});
    }
}

} // namespace

bool emitAtomic(Context& context, const Instruction& instruction) {
    Values& values = context.values;
    const uint32_t opcode = instruction.opcode();
    if (opcode == spv::OpAtomicLoad) {
        require(values.resultType(instruction).isPlainData, "an atomic load must give a number");
        values.define(instruction,
                      load(context, viewedAs(context, values.object(instruction[2]), values.resultType(instruction)),
                           true, true));
        context.builder.fence(orderingAt(context, instruction, 4));
    } else if (opcode == spv::OpAtomicStore) {
        context.builder.fence(orderingAt(context, instruction, 2));
        const Object pointer = viewedAs(context, values.object(instruction[0]), *values.object(instruction[3]).type);
        store(context, pointer, values.data(instruction[3], pointer.type->pointee()), true, true);
        markWritten(context, pointer);
    } else if ((opcode >= spv::OpAtomicExchange && opcode <= spv::OpAtomicXor) || opcode == spv::OpAtomicFAddEXT ||
               opcode == spv::OpAtomicFMinEXT || opcode == spv::OpAtomicFMaxEXT) {
        context.builder.setMayFuse(false);
        emitReadModifyWrite(AtomicAccess(context, instruction), opcode);
        markWritten(context, values.object(instruction[2]));
    } else {
        return false;
    }
    if (opcode == spv::OpAtomicLoad || opcode == spv::OpAtomicStore) {
        context.findings.tallies.noteOtherUse(nullptr);
    }
    const bool isStore = opcode == spv::OpAtomicStore;
    context.findings.ordersByAtomics |= orderingAt(context, instruction, isStore ? 2 : 4) != ir::Ordering::Relaxed;
    if (!isStore) {
        values.notePoll(instruction);
    }
    return true;
}

} // namespace scoria::jit::spirv
