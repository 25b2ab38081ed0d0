// Atomics. Lanes that share an address make one update where they can, and all others take turns.
#include "jit/compiler/arithmetic.hpp"
#include "jit/compiler/memory.hpp"

namespace scoria::compiler {
namespace {

using ir::AtomicOp;
using ir::Op;

struct AtomicInfo {
    Op op;
    LLVMAtomicRMWBinOp native;
};

/// By AtomicOp, up to Exchange.
constexpr AtomicInfo kAtomics[] = {
    {Op::Add, LLVMAtomicRMWBinOpAdd},
    {Op::And, LLVMAtomicRMWBinOpAnd},
    {Op::Or, LLVMAtomicRMWBinOpOr},
    {Op::Xor, LLVMAtomicRMWBinOpXor},
    {Op::Min, LLVMAtomicRMWBinOpMin},
    {Op::Max, LLVMAtomicRMWBinOpMax},
    {Op::MinUnsigned, LLVMAtomicRMWBinOpUMin},
    {Op::MaxUnsigned, LLVMAtomicRMWBinOpUMax},
    {Op::Bitcast, LLVMAtomicRMWBinOpXchg},
};

/// By Ordering.
constexpr LLVMAtomicOrdering kOrderings[] = {LLVMAtomicOrderingMonotonic, LLVMAtomicOrderingAcquire,
                                             LLVMAtomicOrderingRelease, LLVMAtomicOrderingAcquireRelease};

LLVMAtomicOrdering orderingFor(const ir::Instruction& instruction) {
    return kOrderings[static_cast<size_t>(orderingOf(instruction))];
}

class AtomicEmitter {
public:
    AtomicEmitter(MemoryContext& context, const ir::Instruction& atomic)
        : context_(context), e_(context.emitter), values_(context.values), atomic_(atomic), op_(atomicOpOf(atomic)),
          condition_(values_.condition(atomic.c)) {
        if (condition_ == nullptr) {
            condition_ = LLVMConstAllOnes(vectorOf(e_.integer(1), e_.width()));
        }
    }

    Node emit() {
        const bool combines =
            ir::isInteger(atomic_.type) && op_ < AtomicOp::Exchange && values_.shapes().hasUniformAddress(atomic_);
        return e_.choose(
            e_.any(condition_), [&] { return combines ? combined() : laneByLane(); },
            [&] { return LLVMConstNull(e_.vectorType(atomic_.type)); });
    }

private:
    /// What the operation leaves in memory.
    Node apply(Node old, Node value, Node comparator = nullptr) {
        if (op_ == AtomicOp::CompareExchange) {
            return e_.select(e_.compare(LLVMIntEQ, old, comparator), value, old);
        }
        return emitArithmetic(e_, {.op = kAtomics[static_cast<size_t>(op_)].op, .type = atomic_.type}, atomic_.type,
                              {value, old});
    }

    Node compareExchange(Node address, Node expected, Node value) {
        // A failure stores nothing, so it has nothing to release.
        const LLVMAtomicOrdering success = orderingFor(atomic_);
        const bool acquires = success == LLVMAtomicOrderingAcquire || success == LLVMAtomicOrderingAcquireRelease;
        const LLVMAtomicOrdering failure = acquires ? LLVMAtomicOrderingAcquire : LLVMAtomicOrderingMonotonic;
        Node result = LLVMBuildAtomicCmpXchg(e_.builder(), address, expected, value, success, failure, 0);
        return LLVMBuildExtractValue(e_.builder(), result, 0, "");
    }

    Node update(Node address, Node value, Node comparator) {
        if ((atomic_.flags & ir::kOwned) != 0) {
            Node old = e_.load(typeOf(value), address);
            e_.store(apply(old, value, comparator), address);
            return old;
        }
        if (op_ == AtomicOp::CompareExchange) {
            return compareExchange(address, comparator, value);
        }
        if (ir::isInteger(atomic_.type)) {
            return LLVMBuildAtomicRMW(e_.builder(), kAtomics[static_cast<size_t>(op_)].native, address, value,
                                      orderingFor(atomic_), 0);
        }
        Label retry = e_.newLabel();
        Label done = e_.newLabel();
        e_.jump(retry);
        e_.moveTo(retry);
        Node oldBits = e_.load(e_.integer(8 * ir::sizeBytes(atomic_.type)), address, true);
        Node old = e_.bitcast(oldBits, typeOf(value));
        Node found = compareExchange(address, oldBits, e_.bitcast(apply(old, value), typeOf(oldBits)));
        e_.branch(e_.compare(LLVMIntEQ, found, oldBits), done, retry);
        e_.moveTo(done);
        return old;
    }

    [[nodiscard]] uint64_t identity() const {
        const uint64_t all = ir::allBits(atomic_.type);
        switch (op_) {
        case AtomicOp::And:
        case AtomicOp::MinUnsigned: return all;
        case AtomicOp::Min: return all >> 1;
        case AtomicOp::Max: return all ^ all >> 1;
        case AtomicOp::Add:
        case AtomicOp::Or:
        case AtomicOp::Xor:
        case AtomicOp::MaxUnsigned:
        case AtomicOp::Exchange:
        case AtomicOp::CompareExchange: break;
        }
        return 0;
    }

    /// One update with the values of all lanes. A scan gives each lane what it would have seen in its turn.
    Node combined() {
        const uint32_t width = e_.width();
        Node neutral = integerConstant(e_.vectorType(atomic_.type), identity());
        const auto shiftedUp = [&](Node vector, uint32_t lanes) {
            return e_.shuffle(neutral, vector, width, [&](uint32_t i) { return width + i - lanes; });
        };
        Node scan = e_.select(condition_, values_.vector(atomic_.d), neutral);
        for (uint32_t distance = 1; distance < width; distance *= 2) {
            scan = apply(shiftedUp(scan, distance), scan);
        }
        Node old = e_.splat(update(context_.firstAddress(atomic_), e_.extract(scan, width - 1), nullptr));
        return e_.select(condition_, apply(old, shiftedUp(scan, 1)), LLVMConstNull(typeOf(old)));
    }

    Node laneByLane() {
        NodeType type = e_.scalarType(atomic_.type);
        const auto onStack = [&](Node vector) {
            Node buffer = e_.stackBuffer(8 * e_.width());
            e_.store(vector, buffer);
            return buffer;
        };
        Node addresses = onStack(context_.allAddresses(atomic_));
        Node operands = onStack(values_.vector(atomic_.d));
        Node comparators = atomic_.e != ir::kNone ? onStack(values_.vector(atomic_.e)) : operands;
        Node results = onStack(LLVMConstNull(e_.vectorType(atomic_.type)));
        Node remaining = e_.local(e_.integer(32));
        e_.store(e_.resize(e_.laneBits(condition_), 32), remaining);

        Label next = e_.newLabel();
        Label done = e_.newLabel();
        e_.jump(next);
        e_.moveTo(next);
        Node bits = e_.load(e_.integer(32), remaining);
        Node lane = e_.intrinsic("llvm.cttz", {typeOf(bits)}, {bits, LLVMConstAllOnes(e_.integer(1))});
        Node offset = e_.binary(LLVMMul, lane, ir::sizeBytes(atomic_.type));
        Node address = e_.load(e_.pointer(), e_.advance(addresses, e_.binary(LLVMMul, lane, 8)));
        Node value = e_.load(type, e_.advance(operands, offset));
        Node old = update(address, value, e_.load(type, e_.advance(comparators, offset)));
        e_.store(old, e_.advance(results, offset));
        Node rest = e_.binary(LLVMAnd, bits, e_.binary(LLVMSub, bits, 1));
        e_.store(rest, remaining);
        e_.branch(e_.compare(LLVMIntNE, rest, e_.int32(0)), next, done);
        e_.moveTo(done);
        return e_.load(e_.vectorType(atomic_.type), results);
    }

    MemoryContext& context_;
    Emitter& e_;
    Values& values_;
    const ir::Instruction& atomic_;
    AtomicOp op_;
    Node condition_;
};

} // namespace

Node emitAtomic(MemoryContext& context, const ir::Instruction& atomic) {
    return AtomicEmitter(context, atomic).emit();
}

void emitFence(Emitter& emitter, const ir::Instruction& fence) {
    // LLVM has no relaxed fence. One for a single thread keeps accesses in place, and costs no instruction.
    const bool isRelaxed = orderingOf(fence) == ir::Ordering::Relaxed;
    LLVMBuildFence(emitter.builder(), isRelaxed ? LLVMAtomicOrderingAcquireRelease : orderingFor(fence),
                   isRelaxed ? 1 : 0, "");
}

} // namespace scoria::compiler
