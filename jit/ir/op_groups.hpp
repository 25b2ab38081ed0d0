// Groups of operations, to write after `case`. A switch over operations has no default, so one that is added to the IR
// does not compile until each switch has been told what it means, by its own name or by that of its group.
#pragma once

#include "jit/ir/ir.hpp"

// clang-format off
#define SCORIA_LEAF_OPS Op::Constant: case Op::Argument: case Op::Batch: case Op::Lane: case Op::Scratch
#define SCORIA_NUMBER_OPS Op::Add: case Op::Subtract: case Op::Multiply: case Op::Divide: case Op::Negate: \
    case Op::Abs: case Op::Min: case Op::Max: case Op::Equal: case Op::NotEqual: case Op::Less: case Op::LessEqual
#define SCORIA_INTEGER_OPS Op::DivideUnsigned: case Op::MinUnsigned: case Op::MaxUnsigned: case Op::LessUnsigned: \
    case Op::And: case Op::Or: case Op::Xor: case Op::Not: case Op::ShiftLeft: case Op::ShiftRight: \
    case Op::ShiftRightSigned: case Op::CountBits: case Op::CountLeadingZeros
#define SCORIA_PACKED_OPS Op::AddPairs: case Op::SubtractPairs: case Op::MultiplyPairs: case Op::MaxPairs: \
    case Op::DotPairs: case Op::ShuffleBytes
#define SCORIA_FLOAT_OPS Op::Fma: case Op::Sqrt: case Op::Floor: case Op::Ceil: case Op::Truncate: \
    case Op::RoundEven
#define SCORIA_CONVERSION_OPS Op::Bitcast: case Op::Convert: case Op::ConvertUnsigned: case Op::FloatToHalf: \
    case Op::HalfToFloat
#define SCORIA_CROSS_LANE_OPS Op::QuadSwizzle: case Op::Shuffle: case Op::Ballot: case Op::Any
#define SCORIA_ACCESS_OPS Op::Load: case Op::Store: case Op::Atomic
#define SCORIA_EFFECT_OPS Op::Prefetch: case Op::Fence: case Op::Call: case Op::Barrier
#define SCORIA_VARIABLE_OPS Op::Declare: case Op::Get: case Op::Set
#define SCORIA_REGION_OPS Op::Block: case Op::Loop: case Op::Break: case Op::End

#define SCORIA_ARITHMETIC_OPS SCORIA_NUMBER_OPS: case SCORIA_INTEGER_OPS: case SCORIA_FLOAT_OPS: case Op::Select: \
    case SCORIA_PACKED_OPS: case SCORIA_CONVERSION_OPS
#define SCORIA_NON_ARITHMETIC_OPS SCORIA_LEAF_OPS: case Op::Opaque: case SCORIA_CROSS_LANE_OPS: \
    case SCORIA_ACCESS_OPS: case SCORIA_EFFECT_OPS: case SCORIA_VARIABLE_OPS: case SCORIA_REGION_OPS
// clang-format on
