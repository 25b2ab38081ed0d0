#include "jit/ir/op_table.hpp"

#include <stdexcept>

namespace scoria::ir {
namespace {

constexpr TypeSet kIntegers = typeBit(Type::I32) | typeBit(Type::I64);
constexpr TypeSet kFloats = typeBit(Type::F32) | typeBit(Type::F64);
constexpr TypeSet kNumbers = kIntegers | kFloats;
constexpr TypeSet kBits = kIntegers | typeBit(Type::Bool);
constexpr TypeSet kPacked = typeBit(Type::I32);
constexpr bool kCommutes = true;
constexpr bool kIsSlow = true;

using enum OpKind;

constexpr OpInfo kOps[] = {
    {Op::Constant, "constant", Leaf},
    {Op::Argument, "argument", Leaf},
    {Op::Batch, "batch", Leaf},
    {Op::Lane, "lane", Leaf},
    {Op::Scratch, "scratch", Leaf},
    {Op::Add, "add", Arithmetic, kNumbers, kCommutes},
    {Op::Subtract, "subtract", Arithmetic, kNumbers},
    {Op::Multiply, "multiply", Arithmetic, kNumbers, kCommutes},
    {Op::Divide, "divide", Arithmetic, kNumbers, !kCommutes, kIsSlow},
    {Op::Negate, "negate", Arithmetic, kNumbers},
    {Op::Abs, "abs", Arithmetic, kNumbers},
    {Op::Min, "min", Arithmetic, kNumbers},
    {Op::Max, "max", Arithmetic, kNumbers},
    {Op::Equal, "equal", Arithmetic, kNumbers | kBits, kCommutes},
    {Op::NotEqual, "not_equal", Arithmetic, kNumbers | kBits, kCommutes},
    {Op::Less, "less", Arithmetic, kNumbers},
    {Op::LessEqual, "less_equal", Arithmetic, kNumbers},
    {Op::DivideUnsigned, "divide_unsigned", Arithmetic, kIntegers, !kCommutes, kIsSlow},
    {Op::MinUnsigned, "min_unsigned", Arithmetic, kIntegers, kCommutes},
    {Op::MaxUnsigned, "max_unsigned", Arithmetic, kIntegers, kCommutes},
    {Op::LessUnsigned, "less_unsigned", Arithmetic, kIntegers},
    {Op::And, "and", Arithmetic, kBits, kCommutes},
    {Op::Or, "or", Arithmetic, kBits, kCommutes},
    {Op::Xor, "xor", Arithmetic, kBits, kCommutes},
    {Op::Not, "not", Arithmetic, kBits},
    {Op::ShiftLeft, "shift_left", Arithmetic, kIntegers},
    {Op::ShiftRight, "shift_right", Arithmetic, kIntegers},
    {Op::ShiftRightSigned, "shift_right_signed", Arithmetic, kIntegers},
    {Op::CountBits, "count_bits", Arithmetic, kIntegers},
    {Op::CountLeadingZeros, "count_leading_zeros", Arithmetic, kIntegers},
    {Op::AddPairs, "add_pairs", Arithmetic, kPacked, kCommutes},
    {Op::SubtractPairs, "subtract_pairs", Arithmetic, kPacked},
    {Op::MultiplyPairs, "multiply_pairs", Arithmetic, kPacked, kCommutes},
    {Op::MaxPairs, "max_pairs", Arithmetic, kPacked, kCommutes},
    {Op::DotPairs, "dot_pairs", Arithmetic, kPacked, kCommutes},
    {Op::ShuffleBytes, "shuffle_bytes", Arithmetic, kPacked},
    {Op::Fma, "fma", Arithmetic, kFloats},
    {Op::Sqrt, "sqrt", Arithmetic, kFloats, !kCommutes, kIsSlow},
    {Op::Floor, "floor", Arithmetic, kFloats},
    {Op::Ceil, "ceil", Arithmetic, kFloats},
    {Op::Truncate, "truncate", Arithmetic, kFloats},
    {Op::RoundEven, "round_even", Arithmetic, kFloats},
    {Op::Select, "select", Arithmetic},
    {Op::Bitcast, "bitcast", Arithmetic, kNumbers},
    {Op::Convert, "convert", Arithmetic, kNumbers},
    {Op::ConvertUnsigned, "convert_unsigned", Arithmetic, kNumbers | kBits},
    {Op::FloatToHalf, "float_to_half", Arithmetic, typeBit(Type::F32)},
    {Op::HalfToFloat, "half_to_float", Arithmetic, typeBit(Type::I32)},
    {Op::Opaque, "opaque", Read},
    {Op::QuadSwizzle, "quad_swizzle", CrossLane},
    {Op::Shuffle, "shuffle", CrossLane},
    {Op::Ballot, "ballot", Read},
    {Op::Any, "any", CrossLane},
    {Op::Load, "load", Read},
    {Op::Store, "store", Effect},
    {Op::Atomic, "atomic", Effect},
    {Op::Prefetch, "prefetch", Effect},
    {Op::Fence, "fence", Effect},
    {Op::Call, "call", Effect},
    {Op::Barrier, "barrier", Effect},
    {Op::Declare, "declare", Structure},
    {Op::Get, "get", Read},
    {Op::Set, "set", Structure},
    {Op::Block, "block", Structure},
    {Op::Loop, "loop", Structure},
    {Op::Break, "break", Structure},
    {Op::End, "end", Structure},
};

constexpr bool hasRowForEachOp() {
    for (size_t i = 0; i < std::size(kOps); ++i) {
        if (static_cast<size_t>(kOps[i].op) != i) {
            return false;
        }
    }
    return std::size(kOps) == static_cast<size_t>(Op::End) + 1;
}
static_assert(hasRowForEachOp());

} // namespace

constinit const std::array<OpInfo, std::size(kOps)> kOpInfos = std::to_array(kOps);

void refuseOperation(Op op) {
    throw std::logic_error("the operation " + std::string(opInfo(op).name) + " has no meaning here");
}

std::string_view typeName(Type type) {
    static constexpr std::string_view kNames[] = {"void", "bool", "i32", "i64", "f32", "f64"};
    return kNames[static_cast<size_t>(type)];
}

void reorder(Function& function, std::span<const Id> order) {
    std::vector<Id> renamed(function.code.size(), kNone);
    std::vector<Instruction> code;
    code.reserve(order.size());
    for (const Id id : order) {
        renamed[id] = static_cast<Id>(code.size());
        Instruction& moved = code.emplace_back(function.code[id]);
        for (const auto operand : kOperands) {
            if (moved.*operand != kNone) {
                moved.*operand = renamed[moved.*operand];
            }
        }
    }
    function.code = std::move(code);
}

} // namespace scoria::ir
