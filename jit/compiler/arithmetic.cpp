#include "jit/compiler/arithmetic.hpp"

#include "jit/compiler/packed.hpp"
#include "jit/ir/op_table.hpp"

namespace scoria::compiler {
namespace {

using ir::Op;
using ir::Type;

bool isCallOf(Node node, std::string_view intrinsic) {
    return LLVMIsAIntrinsicInst(node) != nullptr &&
           LLVMGetIntrinsicID(LLVMGetCalledValue(node)) == LLVMLookupIntrinsicID(intrinsic.data(), intrinsic.size());
}

class Operation {
public:
    Operation(Emitter& emitter, const ir::Instruction& instruction, Type from, std::array<Node, 3> operands)
        : e_(emitter), op_(instruction.op), from_(from), to_(instruction.type), a_(operands[0]), b_(operands[1]),
          c_(operands[2]), result_(isVector(a_) ? e_.vectorType(to_) : e_.scalarType(to_)) {}

    Node emit() {
        switch (op_) {
        case Op::Select: return select(b_, c_);
        case Op::Bitcast: return e_.bitcast(a_, result_);
        case Op::Convert:
        case Op::ConvertUnsigned: return convert(op_ == Op::Convert);
        case Op::FloatToHalf:
        case Op::HalfToFloat: return convertHalf();
        case SCORIA_NUMBER_OPS: return ir::isFloat(from_) ? onFloats() : onIntegers();
        case SCORIA_INTEGER_OPS: return onIntegers();
        case SCORIA_PACKED_OPS: return emitPacked(e_, op_, a_, b_, c_);
        case SCORIA_FLOAT_OPS: return onFloats();
        case SCORIA_NON_ARITHMETIC_OPS: break;
        }
        refuseOperation(op_);
    }

private:
    Node intrinsic(std::string_view name, std::initializer_list<Node> arguments) {
        return e_.intrinsic(name, {typeOf(a_)}, arguments);
    }

    template <typename Predicate>
    Node compare(Predicate predicate) {
        return e_.toMask(e_.compare(predicate, a_, b_));
    }

    /// Where a mask is words of all ones, it keeps or clears a word by itself. LLVM would first compare it with zero.
    Node select(Node ifTrue, Node ifFalse) {
        const bool masksWords = isVector(a_) && !e_.target().hasMaskRegisters && ir::sizeBytes(to_) == 4;
        if (!masksWords || (LLVMIsNull(ifTrue) == 0 && LLVMIsNull(ifFalse) == 0)) {
            return e_.select(e_.toCondition(a_), ifTrue, ifFalse);
        }
        const bool keepsIfTrue = LLVMIsNull(ifFalse) != 0;
        Node mask = keepsIfTrue ? a_ : e_.binary(LLVMXor, a_, LLVMConstAllOnes(typeOf(a_)));
        return e_.bitcast(e_.binary(LLVMAnd, mask, e_.bitcast(keepsIfTrue ? ifTrue : ifFalse, typeOf(a_))), result_);
    }

    Node onFloats() {
        switch (op_) {
        case Op::Add: return e_.binary(LLVMFAdd, a_, b_);
        case Op::Subtract: return e_.binary(LLVMFSub, a_, b_);
        case Op::Multiply: return e_.binary(LLVMFMul, a_, b_);
        case Op::Divide: return e_.binary(LLVMFDiv, a_, b_);
        case Op::Negate: return LLVMBuildFNeg(e_.builder(), a_, "");
        case Op::Abs: return intrinsic("llvm.fabs", {a_});
        case Op::Min: return e_.select(e_.compare(LLVMRealOLT, a_, b_), a_, b_);
        case Op::Max: return e_.select(e_.compare(LLVMRealOGT, a_, b_), a_, b_);
        case Op::Equal: return compare(LLVMRealOEQ);
        case Op::NotEqual: return compare(LLVMRealUNE);
        case Op::Less: return compare(LLVMRealOLT);
        case Op::LessEqual: return compare(LLVMRealOLE);
        case Op::Fma: return intrinsic("llvm.fma", {a_, b_, c_});
        case Op::Sqrt: return intrinsic("llvm.sqrt", {a_});
        case Op::Floor: return intrinsic("llvm.floor", {a_});
        case Op::Ceil: return intrinsic("llvm.ceil", {a_});
        case Op::Truncate: return intrinsic("llvm.trunc", {a_});
        case Op::RoundEven: return intrinsic("llvm.nearbyint", {a_});
        case Op::Select:
        case SCORIA_NON_ARITHMETIC_OPS:
        case SCORIA_INTEGER_OPS:
        case SCORIA_PACKED_OPS:
        case SCORIA_CONVERSION_OPS: break;
        }
        refuseOperation(op_);
    }

    Node onIntegers() {
        Node no = LLVMConstNull(e_.integer(1));
        switch (op_) {
        case Op::Add: return e_.binary(LLVMAdd, a_, b_);
        case Op::Subtract: return e_.binary(LLVMSub, a_, b_);
        case Op::Multiply: return e_.binary(LLVMMul, a_, b_);
        case Op::Divide:
        case Op::DivideUnsigned: return divide(op_ == Op::Divide);
        case Op::Negate: return e_.binary(LLVMSub, LLVMConstNull(result_), a_);
        case Op::Abs: return intrinsic("llvm.abs", {a_, no});
        case Op::Min: return intrinsic("llvm.smin", {a_, b_});
        case Op::Max: return intrinsic("llvm.smax", {a_, b_});
        case Op::MinUnsigned: return intrinsic("llvm.umin", {a_, b_});
        case Op::MaxUnsigned: return intrinsic("llvm.umax", {a_, b_});
        case Op::Equal: return compare(LLVMIntEQ);
        case Op::NotEqual: return compare(LLVMIntNE);
        case Op::Less: return compare(LLVMIntSLT);
        case Op::LessEqual: return compare(LLVMIntSLE);
        case Op::LessUnsigned: return compare(LLVMIntULT);
        case Op::And: return e_.binary(LLVMAnd, a_, b_);
        case Op::Or: return e_.binary(LLVMOr, a_, b_);
        case Op::Xor: return e_.binary(LLVMXor, a_, b_);
        case Op::Not: return e_.binary(LLVMXor, a_, LLVMConstAllOnes(result_));
        case Op::ShiftLeft: return shift(LLVMShl);
        case Op::ShiftRight: return shift(LLVMLShr);
        case Op::ShiftRightSigned: return shift(LLVMAShr);
        case Op::CountBits: return intrinsic("llvm.ctpop", {a_});
        case Op::CountLeadingZeros: return intrinsic("llvm.ctlz", {a_, no});
        case Op::Select:
        case SCORIA_NON_ARITHMETIC_OPS:
        case SCORIA_FLOAT_OPS:
        case SCORIA_PACKED_OPS:
        case SCORIA_CONVERSION_OPS: break;
        }
        refuseOperation(op_);
    }

    Node shift(LLVMOpcode op) { return e_.binary(op, a_, e_.binary(LLVMAnd, b_, 8 * ir::sizeBytes(from_) - 1)); }
    [[nodiscard]] Node lowest() const { return integerConstant(result_, uint64_t{1} << (8 * ir::sizeBytes(to_) - 1)); }

    Node divide(bool isSigned) {
        Node one = integerConstant(result_, 1);
        Node divisor = e_.select(e_.compare(LLVMIntEQ, b_, LLVMConstNull(result_)), one, b_);
        Node isMinusOne = e_.compare(LLVMIntEQ, b_, LLVMConstAllOnes(result_));
        if (isSigned && LLVMIsNull(isMinusOne) == 0) {
            divisor = e_.select(e_.binary(LLVMAnd, isMinusOne, e_.compare(LLVMIntEQ, a_, lowest())), one, divisor);
        }
        if (!isVector(a_) || from_ == Type::I64 || LLVMIsConstant(divisor) != 0) {
            return e_.binary(isSigned ? LLVMSDiv : LLVMUDiv, a_, divisor);
        }
        // No CPU divides vectors of integers, but a quotient of doubles is close enough to truncate to the right one.
        const auto toDouble = [&](Node value) {
            return e_.cast(isSigned ? LLVMSIToFP : LLVMUIToFP, value, e_.vectorType(Type::F64));
        };
        Node dividend = toDouble(a_);
        return e_.cast(isSigned ? LLVMFPToSI : LLVMFPToUI, e_.binary(LLVMFDiv, dividend, toDouble(divisor)), result_);
    }

    Node convert(bool isSigned) {
        const bool widens = ir::sizeBytes(to_) > ir::sizeBytes(from_);
        if (from_ == Type::Bool) {
            Node one = ir::isFloat(to_) ? realConstant(result_, 1) : integerConstant(result_, 1);
            return select(one, LLVMConstNull(result_));
        }
        if (ir::isFloat(to_)) {
            const LLVMOpcode fromInteger = isSigned ? LLVMSIToFP : LLVMUIToFP;
            if (e_.isArm64() && isVector(a_) && from_ == Type::I64 && to_ == Type::F32) {
                // LLVM would take a vector by way of doubles, and so round twice.
                std::vector<Node> lanes;
                for (uint32_t lane = 0; lane < lengthOf(a_); ++lane) {
                    lanes.push_back(e_.cast(fromInteger, e_.extract(a_, lane), e_.scalarType(to_)));
                }
                return e_.build(lanes);
            }
            return e_.cast(ir::isFloat(from_) ? (widens ? LLVMFPExt : LLVMFPTrunc) : fromInteger, a_, result_);
        }
        if (ir::isFloat(from_)) {
            return isSigned ? floatToSigned() : floatToUnsigned();
        }
        return e_.cast(widens ? (isSigned ? LLVMSExt : LLVMZExt) : LLVMTrunc, a_, result_);
    }

    Node floatToSigned() {
        if (!isVector(a_) || from_ != Type::F32 || to_ != Type::I32) {
            Node limit = realConstant(typeOf(a_), to_ == Type::I32 ? 0x1p31 : 0x1p63);
            Node fits = e_.compare(LLVMRealOLT, intrinsic("llvm.fabs", {a_}), limit);
            return e_.select(fits, e_.cast(LLVMFPToSI, a_, result_), lowest());
        }
        // One of the instructions rounds as well.
        const bool rounds = isCallOf(a_, "llvm.nearbyint");
        Node floats = rounds ? LLVMGetOperand(a_, 0) : a_;
        if (e_.isArm64()) {
            // These saturate, and give zero for NaN.
            Node saturated = e_.byRegisters(floats, nullptr, [&](Node part, Node) {
                return e_.intrinsic(rounds ? "llvm.aarch64.neon.fcvtns" : "llvm.aarch64.neon.fcvtzs",
                                    {like(part, e_.integer(32)), typeOf(part)}, {part});
            });
            return e_.select(e_.compare(LLVMRealOLT, floats, realConstant(typeOf(a_), 0x1p31)), saturated, lowest());
        }
        // These do by themselves what the IR asks.
        if (e_.nativeWidth() == 16) {
            constexpr uint32_t kCurrentRounding = 4;
            return e_.intrinsic(
                rounds ? "llvm.x86.avx512.mask.cvtps2dq.512" : "llvm.x86.avx512.mask.cvttps2dq.512", {},
                {floats, LLVMConstNull(result_), LLVMConstAllOnes(e_.integer(16)), e_.int32(kCurrentRounding)});
        }
        const char* rounding = e_.nativeWidth() == 8 ? "llvm.x86.avx.cvt.ps2dq.256" : "llvm.x86.sse2.cvtps2dq";
        const char* truncating = e_.nativeWidth() == 8 ? "llvm.x86.avx.cvtt.ps2dq.256" : "llvm.x86.sse2.cvttps2dq";
        return e_.byRegisters(
            floats, nullptr, [&](Node part, Node) { return e_.intrinsic(rounds ? rounding : truncating, {}, {part}); });
    }

    Node floatToUnsigned() {
        if (e_.isArm64()) {
            return e_.intrinsic("llvm.fptoui.sat", {result_, typeOf(a_)}, {a_});
        }
        Node zero = LLVMConstNull(typeOf(a_));
        Node positive = e_.select(e_.compare(LLVMRealOGT, a_, zero), a_, zero);
        Node overflows = e_.compare(LLVMRealOGE, a_, realConstant(typeOf(a_), to_ == Type::I32 ? 0x1p32 : 0x1p64));
        return e_.select(overflows, LLVMConstAllOnes(result_), e_.cast(LLVMFPToUI, positive, result_));
    }

    /// AVX2 cannot narrow in one step. Both halves of a word are mostly wanted, so one shuffle parts them for both.
    Node lowHalves() {
        if (!isVector(a_) || e_.nativeWidth() != 8) {
            return e_.resize(a_, 16);
        }
        const bool isHigh = LLVMIsABinaryOperator(a_) != nullptr && LLVMGetInstructionOpcode(a_) == LLVMLShr &&
                            LLVMGetOperand(a_, 1) == integerConstant(typeOf(a_), 16);
        Node words = isHigh ? LLVMGetOperand(a_, 0) : a_;
        std::vector<Node> parts;
        for (uint32_t first = 0; first < e_.width(); first += 8) {
            Node halves = e_.bitcast(e_.slice(words, first, 8), vectorOf(e_.integer(16), 16));
            Node parted = e_.shuffle(halves, nullptr, 16, [](uint32_t i) { return i % 8 * 2 + i / 8; });
            parts.push_back(e_.slice(parted, isHigh ? 8 : 0, 8));
        }
        return e_.concatenate(parts);
    }

    Node convertHalf() {
        NodeType halves = like(a_, e_.half());
        if (op_ == Op::HalfToFloat) {
            return e_.cast(LLVMFPExt, e_.bitcast(lowHalves(), halves), result_);
        }
        return e_.resize(e_.bitcast(e_.cast(LLVMFPTrunc, a_, halves), like(a_, e_.integer(16))), 32);
    }

    Emitter& e_;
    Op op_;
    Type from_;
    Type to_;
    Node a_;
    Node b_;
    Node c_;
    NodeType result_;
};

} // namespace

Node emitArithmetic(Emitter& emitter, const ir::Instruction& instruction, Type typeOfA, std::array<Node, 3> operands) {
    return Operation(emitter, instruction, typeOfA, operands).emit();
}

} // namespace scoria::compiler
