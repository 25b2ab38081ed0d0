#include "jit/quick/common/operations.hpp"
#include "jit/quick/neon/values.hpp"

#include <bit>

namespace scoria::jit::quick {
namespace {

using ir::Op;
using ir::Type;

/// An operation that is one instruction, for each type that has one. FMIN and FMAX treat NaN and zeros in another way.
struct Row {
    Op op;
    std::array<InstId, 4> instructions; ///< For Bool and I32, I64, F32 and F64.
    uint32_t laneBytes = 0;             ///< Unless they are those of the type.
};

constexpr Row kRows[] = {
    {Op::Add, {Inst::kIdAdd_v, Inst::kIdAdd_v, Inst::kIdFadd_v, Inst::kIdFadd_v}},
    {Op::Subtract, {Inst::kIdSub_v, Inst::kIdSub_v, Inst::kIdFsub_v, Inst::kIdFsub_v}},
    {Op::Multiply, {Inst::kIdMul_v, 0, Inst::kIdFmul_v, Inst::kIdFmul_v}},
    {Op::Divide, {0, 0, Inst::kIdFdiv_v, Inst::kIdFdiv_v}},
    {Op::Negate, {Inst::kIdNeg_v, Inst::kIdNeg_v, Inst::kIdFneg_v, Inst::kIdFneg_v}},
    {Op::Abs, {Inst::kIdAbs_v, Inst::kIdAbs_v, Inst::kIdFabs_v, Inst::kIdFabs_v}},
    {Op::Min, {Inst::kIdSmin_v}},
    {Op::Max, {Inst::kIdSmax_v}},
    {Op::MinUnsigned, {Inst::kIdUmin_v}},
    {Op::MaxUnsigned, {Inst::kIdUmax_v}},
    {Op::And, {Inst::kIdAnd_v, Inst::kIdAnd_v}, 1},
    {Op::Or, {Inst::kIdOrr_v, Inst::kIdOrr_v}, 1},
    {Op::Xor, {Inst::kIdEor_v, Inst::kIdEor_v}, 1},
    {Op::Not, {Inst::kIdMvn_v, Inst::kIdMvn_v}, 1},
    {Op::CountLeadingZeros, {Inst::kIdClz_v}},
    {Op::AddPairs, {Inst::kIdUqadd_v}, 2},
    {Op::SubtractPairs, {Inst::kIdUqsub_v}, 2},
    {Op::MaxPairs, {Inst::kIdSmax_v}, 2},
    {Op::Sqrt, {0, 0, Inst::kIdFsqrt_v, Inst::kIdFsqrt_v}},
    {Op::RoundEven, {0, 0, Inst::kIdFrintn_v, Inst::kIdFrintn_v}},
    {Op::Floor, {0, 0, Inst::kIdFrintm_v, Inst::kIdFrintm_v}},
    {Op::Ceil, {0, 0, Inst::kIdFrintp_v, Inst::kIdFrintp_v}},
    {Op::Truncate, {0, 0, Inst::kIdFrintz_v, Inst::kIdFrintz_v}},
};

constexpr auto kRowsByOp = [] {
    std::array<Row, static_cast<size_t>(Op::End) + 1> rows = {};
    for (const Row& row : kRows) {
        rows[static_cast<size_t>(row.op)] = row;
    }
    return rows;
}();

/// Each method gives one part of the result, or nothing.
class Selector {
public:
    Selector(Values& values, Id id)
        : values_(values), out_(values.out), in_(values.code[id]), type_(values.code[in_.a].type),
          laneBytes_(ir::sizeBytes(type_)) {}

    std::optional<Vector> part(uint32_t number) {
        number_ = number;
        if (in_.op == Op::And && (isNot(in_.a) || isNot(in_.b))) {
            const auto [negated, other] = isNot(in_.a) ? std::pair(in_.a, in_.b) : std::pair(in_.b, in_.a);
            return out_.onLanes(Inst::kIdBic_v, 1, of(other), of(values_.code[negated].a));
        }
        const Row& row = kRowsByOp[static_cast<size_t>(in_.op)];
        const InstId instruction = row.instructions[(isFloat(type_) ? 2 : 0) + (isWide() ? 1 : 0)];
        if (instruction == 0) {
            return composite();
        }
        const uint32_t laneBytes = row.laneBytes != 0 ? row.laneBytes : laneBytes_;
        return in_.b == ir::kNone ? out_.onLanes(instruction, laneBytes, of(in_.a))
                                  : out_.onLanes(instruction, laneBytes, of(in_.a), of(in_.b));
    }

private:
    [[nodiscard]] Vector of(Id id) const { return values_.part(id, number_); }
    [[nodiscard]] bool isNot(Id id) const { return values_.code[id].op == Op::Not; }
    [[nodiscard]] bool isWide() const { return laneBytes_ == 8; }

    std::optional<Vector> composite() {
        const Op op = in_.op;
        if (op == Op::Fma) {
            return out_.accumulate(Inst::kIdFmla_v, laneBytes_, of(in_.c), of(in_.a), of(in_.b));
        }
        if (op == Op::Select) {
            return select();
        }
        if (in_.type == Type::Bool) {
            return isWide() ? compareWide() : compare(op, of(in_.a), of(in_.b));
        }
        if (op == Op::Min || op == Op::Max || op == Op::MinUnsigned || op == Op::MaxUnsigned) {
            const Op less = op == Op::Min || op == Op::Max ? Op::Less : Op::LessUnsigned;
            const bool takesLess = op == Op::Min || op == Op::MinUnsigned;
            return out_.select(compare(less, of(takesLess ? in_.a : in_.b), of(takesLess ? in_.b : in_.a)), of(in_.a),
                               of(in_.b));
        }
        if (op == Op::ShiftLeft || op == Op::ShiftRight || op == Op::ShiftRightSigned) {
            return shift();
        }
        if (op == Op::Multiply) {
            return multiplyWide();
        }
        return isWide() ? std::nullopt : onWords();
    }

    std::optional<Vector> onWords() {
        if (in_.op == Op::Divide || in_.op == Op::DivideUnsigned) {
            return divide();
        }
        if (in_.op == Op::MultiplyPairs || in_.op == Op::DotPairs) {
            return fromProducts();
        }
        if (in_.op == Op::ShuffleBytes && values_.constantOf(in_.c)) {
            return shuffleBytes(values_.code[in_.c].immediate);
        }
        return in_.op == Op::CountBits ? std::optional(countBits()) : std::nullopt;
    }

    Vector select() {
        const Vector mask = values_.mask(in_.a, number_, ir::sizeBytes(in_.type));
        if (values_.constantOf(in_.c) == 0) {
            return out_.onLanes(Inst::kIdAnd_v, 1, of(in_.b), mask);
        }
        if (values_.constantOf(in_.b) == 0) {
            return out_.onLanes(Inst::kIdBic_v, 1, of(in_.c), mask);
        }
        return out_.select(mask, of(in_.b), of(in_.c));
    }

    Vector compare(Op op, const Vector& a, const Vector& b) {
        if (op == Op::NotEqual) {
            return out_.onLanes(Inst::kIdMvn_v, 1, compare(Op::Equal, a, b));
        }
        const auto byKind = [&](InstId floats, InstId integers) { return isFloat(type_) ? floats : integers; };
        const InstId mirrored = op == Op::Equal       ? byKind(Inst::kIdFcmeq_v, Inst::kIdCmeq_v)
                                : op == Op::Less      ? byKind(Inst::kIdFcmgt_v, Inst::kIdCmgt_v)
                                : op == Op::LessEqual ? byKind(Inst::kIdFcmge_v, Inst::kIdCmge_v)
                                                      : InstId{Inst::kIdCmhi_v};
        return out_.onLanes(mirrored, laneBytes_, b, a);
    }

    Vector compareWide() {
        const auto ofPart = [&](uint32_t number) {
            return compare(in_.op, values_.part(in_.a, number), values_.part(in_.b, number));
        };
        Vector first = ofPart(2 * number_);
        const bool isUniform = values_.shapes.isUniform(in_.a) && values_.shapes.isUniform(in_.b);
        return isUniform ? first : values_.narrow(first, ofPart(2 * number_ + 1));
    }

    /// A count in a register shifts to the left, or to the right if it is negative.
    Vector shift() {
        const uint32_t countMask = 8 * laneBytes_ - 1;
        const bool isLeft = in_.op == Op::ShiftLeft;
        const bool isSigned = in_.op == Op::ShiftRightSigned;
        if (const std::optional<uint64_t> count = values_.constantOf(in_.b)) {
            const InstId right = isSigned ? Inst::kIdSshr_v : Inst::kIdUshr_v;
            return out_.shift(isLeft ? InstId{Inst::kIdShl_v} : right, laneBytes_, of(in_.a), *count & countMask);
        }
        const Vector counts = out_.onLanes(Inst::kIdAnd_v, 1, of(in_.b), out_.splat(countMask, laneBytes_));
        return out_.onLanes(isSigned ? Inst::kIdSshl_v : Inst::kIdUshl_v, laneBytes_, of(in_.a),
                            isLeft ? counts : out_.onLanes(Inst::kIdNeg_v, laneBytes_, counts));
    }

    Vector multiplyWide() {
        const Vector a = of(in_.a);
        const Vector b = of(in_.b);
        const Vector crossed = out_.onLanes(Inst::kIdMul_v, 4, a, out_.onLanes(Inst::kIdRev64_v, 4, b));
        const Vector high = out_.shift(Inst::kIdShl_v, 8, out_.define(Inst::kIdUaddlp_v, a.d2(), crossed.s4()), 32);
        const Vector lowOfA = values_.narrow(a, a);
        const Vector low = out_.define(Inst::kIdUmull_v, a.d2(), lowOfA.s2(), values_.narrow(b, b).s2());
        return out_.onLanes(Inst::kIdAdd_v, 8, high, low);
    }

    /// Doubles hold every quotient of two words closely enough.
    Vector divide() {
        const Vector divisors =
            out_.onLanes(Inst::kIdSub_v, 4, of(in_.b), compare(Op::Equal, of(in_.b), out_.splat(0)));
        const auto toDoubles = [&](const Vector& words, bool takesHigh) {
            const InstId extend = in_.op == Op::Divide ? Inst::kIdSxtl_v : Inst::kIdUxtl_v;
            return out_.onLanes(Inst::kIdScvtf_v, 8, values_.widen(extend, words, takesHigh));
        };
        const auto ofHalf = [&](bool takesHigh) {
            const Vector dividend = toDoubles(of(in_.a), takesHigh);
            const Vector quotient = out_.onLanes(Inst::kIdFdiv_v, 8, dividend, toDoubles(divisors, takesHigh));
            return out_.onLanes(Inst::kIdFcvtzs_v, 8, quotient);
        };
        const Vector low = ofHalf(false);
        const bool isUniform = values_.shapes.isUniform(in_.a) && values_.shapes.isUniform(in_.b);
        return values_.narrow(low, isUniform ? low : ofHalf(true));
    }

    Vector fromProducts() {
        const Vector a = of(in_.a);
        const Vector b = of(in_.b);
        const bool sums = in_.op == Op::DotPairs;
        const Vector low = out_.define(sums ? Inst::kIdSmull_v : Inst::kIdUmull_v, a.s4(), a.h4(), b.h4());
        const Vector high = out_.define(sums ? Inst::kIdSmull2_v : Inst::kIdUmull2_v, a.s4(), a.h8(), b.h8());
        return sums ? out_.onLanes(Inst::kIdAddp_v, 4, low, high) : out_.onLanes(Inst::kIdUzp2_v, 2, low, high);
    }

    Vector shuffleBytes(uint64_t choices) {
        std::optional<Vector> result;
        for (uint32_t source = 0; source < 2; ++source) {
            std::array<uint8_t, kVectorBytes> pattern;
            bool isUsed = false;
            for (uint32_t byte = 0; byte < kVectorBytes; ++byte) {
                const uint32_t choice = choices >> byte % 4 * 8 & 255;
                const bool takes = in_.a == in_.b ? source == 0 && choice < 8 : choice / 4 == source;
                pattern[byte] = takes ? byte / 4 * 4 + choice % 4 : 0xff;
                isUsed = isUsed || takes;
            }
            if (isUsed) {
                const Vector picked = out_.onLanes(Inst::kIdTbl_v, 1, of(source == 0 ? in_.a : in_.b),
                                                   out_.constant(std::bit_cast<Words>(pattern)));
                result = result ? out_.onLanes(Inst::kIdOrr_v, 1, *result, picked) : picked;
            }
        }
        return result ? *result : out_.splat(0);
    }

    Vector countBits() {
        const Vector ofBytes = out_.onLanes(Inst::kIdCnt_v, 1, of(in_.a));
        const Vector ofHalves = out_.define(Inst::kIdUaddlp_v, ofBytes.h8(), ofBytes.b16());
        return out_.define(Inst::kIdUaddlp_v, ofHalves.s4(), ofHalves.h8());
    }

    Values& values_;
    Listing& out_;
    const ir::Instruction& in_;
    Type type_; ///< Of the first operand.
    uint32_t laneBytes_;
    uint32_t number_ = 0;
};

} // namespace

bool selectArithmetic(Values& values, Id id) {
    Selector selector(values, id);
    return values.tryToDefineEach(id, [&](uint32_t number) { return selector.part(number); });
}

} // namespace scoria::jit::quick
