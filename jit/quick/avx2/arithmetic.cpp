#include "jit/quick/avx2/values.hpp"
#include "jit/quick/common/operations.hpp"

#include <bit>

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::Op;
using ir::Type;

constexpr int kNoImmediate = -1;

/// An operation that is one instruction, for each type that has one.
struct Row {
    Op op;
    std::array<InstId, 4> instructions; ///< For Bool and I32, I64, F32 and F64.
    int floatImmediate = kNoImmediate;
};

constexpr Row kRows[] = {
    {Op::Add, {kIdVpaddd, kIdVpaddq, kIdVaddps, kIdVaddpd}},
    {Op::Subtract, {kIdVpsubd, kIdVpsubq, kIdVsubps, kIdVsubpd}},
    {Op::Multiply, {kIdVpmulld, 0, kIdVmulps, kIdVmulpd}},
    {Op::Divide, {0, 0, kIdVdivps, kIdVdivpd}},
    {Op::Abs, {kIdVpabsd}},
    {Op::Min, {kIdVpminsd, 0, kIdVminps, kIdVminpd}},
    {Op::Max, {kIdVpmaxsd, 0, kIdVmaxps, kIdVmaxpd}},
    {Op::MinUnsigned, {kIdVpminud}},
    {Op::MaxUnsigned, {kIdVpmaxud}},
    {Op::And, {kIdVpand, kIdVpand}},
    {Op::Or, {kIdVpor, kIdVpor}},
    {Op::Xor, {kIdVpxor, kIdVpxor}},
    {Op::AddPairs, {kIdVpaddusw}},
    {Op::SubtractPairs, {kIdVpsubusw}},
    {Op::MultiplyPairs, {kIdVpmulhuw}},
    {Op::MaxPairs, {kIdVpmaxsw}},
    {Op::DotPairs, {kIdVpmaddwd}},
    {Op::Sqrt, {0, 0, kIdVsqrtps, kIdVsqrtpd}},
    {Op::RoundEven, {0, 0, kIdVroundps, kIdVroundpd}, 8},
    {Op::Floor, {0, 0, kIdVroundps, kIdVroundpd}, 9},
    {Op::Ceil, {0, 0, kIdVroundps, kIdVroundpd}, 10},
    {Op::Truncate, {0, 0, kIdVroundps, kIdVroundpd}, 11},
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
          isWide_(ir::sizeBytes(type_) == 8) {}

    std::optional<Vector> part(uint32_t number) {
        number_ = number;
        if (in_.op == Op::And && (isNot(in_.a) || isNot(in_.b))) {
            const auto [negated, other] = isNot(in_.a) ? std::pair(in_.a, in_.b) : std::pair(in_.b, in_.a);
            return out_.define(kIdVpandn, of(values_.code[negated].a), of(other));
        }
        const Row& row = kRowsByOp[static_cast<size_t>(in_.op)];
        const InstId instruction = row.instructions[(isFloat(type_) ? 2 : 0) + (isWide_ ? 1 : 0)];
        if (instruction == 0) {
            return composite();
        }
        if (in_.b == ir::kNone) {
            return out_.define(instruction, of(in_.a),
                               row.floatImmediate == kNoImmediate ? Operand() : imm(row.floatImmediate));
        }
        const bool commutes = opInfo(in_.op).commutes && !(isFloat(type_) && (in_.op == Op::Min || in_.op == Op::Max));
        return commutes ? out_.defineCommuting(instruction, of(in_.a), of(in_.b))
                        : out_.define(instruction, of(in_.a), of(in_.b));
    }

private:
    [[nodiscard]] Vector of(Id id) const { return values_.part(id, number_); }
    [[nodiscard]] bool isNot(Id id) const { return values_.code[id].op == Op::Not; }
    [[nodiscard]] InstId bySize(InstId narrow, InstId wide) const { return isWide_ ? wide : narrow; }
    Vector splat(uint64_t bits) { return isWide_ ? out_.splatPair(bits) : out_.splat(static_cast<uint32_t>(bits)); }
    [[nodiscard]] uint64_t signBit() const { return uint64_t{1} << (isWide_ ? 63 : 31); }
    Vector flip(const Vector& a, uint64_t bits) { return out_.define(kIdVpxor, a, splat(bits)); }

    std::optional<Vector> composite() {
        const Op op = in_.op;
        if (op == Op::Fma) {
            return out_.fma(bySize(kIdVfmadd231ps, kIdVfmadd231pd), of(in_.a), of(in_.b), of(in_.c));
        }
        if (op == Op::Select) {
            return select();
        }
        if (in_.type == Type::Bool && op != Op::Not) {
            return isWide_ ? compareWide() : compare(op, of(in_.a), of(in_.b));
        }
        if (op == Op::Not || op == Op::Negate || (op == Op::Abs && isFloat(type_))) {
            return changeSign();
        }
        if (op == Op::ShiftLeft || op == Op::ShiftRight || (op == Op::ShiftRightSigned && !isWide_)) {
            return shift();
        }
        return isWide_ ? onWideIntegers() : onWords();
    }

    std::optional<Vector> onWideIntegers() {
        const Op op = in_.op;
        if (op == Op::Min || op == Op::Max || op == Op::MinUnsigned || op == Op::MaxUnsigned) {
            const Vector isLess = compare(op <= Op::Max ? Op::Less : Op::LessUnsigned, of(in_.a), of(in_.b));
            const bool takesLess = op == Op::Min || op == Op::MinUnsigned;
            return out_.define(kIdVblendvps, of(takesLess ? in_.b : in_.a), of(takesLess ? in_.a : in_.b), isLess);
        }
        if (op != Op::Multiply) {
            return std::nullopt;
        }
        const Vector first = out_.define(kIdVpmuludq, out_.shift(kIdVpsrlq, of(in_.a), 32), of(in_.b));
        const Vector second = out_.define(kIdVpmuludq, out_.shift(kIdVpsrlq, of(in_.b), 32), of(in_.a));
        const Vector high = out_.shift(kIdVpsllq, out_.define(kIdVpaddq, first, second), 32);
        return out_.define(kIdVpaddq, high, out_.define(kIdVpmuludq, of(in_.a), of(in_.b)));
    }

    std::optional<Vector> onWords() {
        if (in_.op == Op::Divide || in_.op == Op::DivideUnsigned) {
            return divide();
        }
        if (in_.op == Op::ShuffleBytes && values_.constantOf(in_.c)) {
            return shuffleBytes(values_.code[in_.c].immediate);
        }
        if (in_.op == Op::CountBits) {
            return countBits();
        }
        return in_.op == Op::CountLeadingZeros ? std::optional(countLeadingZeros()) : std::nullopt;
    }

    Vector select() {
        const Vector mask = values_.mask(in_.a, number_, ir::sizeBytes(in_.type));
        if (values_.constantOf(in_.c) == 0) {
            return out_.defineCommuting(kIdVpand, mask, of(in_.b));
        }
        if (values_.constantOf(in_.b) == 0) {
            return out_.define(kIdVpandn, mask, of(in_.c));
        }
        return out_.define(kIdVblendvps, of(in_.c), of(in_.b), mask);
    }

    Vector compare(Op op, const Vector& a, const Vector& b) {
        if (isFloat(type_)) {
            const int predicate = op == Op::Equal ? 0 : op == Op::Less ? 1 : op == Op::LessEqual ? 2 : 4;
            return out_.define(bySize(kIdVcmpps, kIdVcmppd), a, b, imm(predicate));
        }
        if (op == Op::NotEqual) {
            return flip(compare(Op::Equal, a, b), UINT64_MAX);
        }
        if (op == Op::LessEqual) {
            return flip(compare(Op::Less, b, a), UINT64_MAX);
        }
        if (op == Op::LessUnsigned) {
            const Vector first = flip(a, signBit());
            return compare(Op::Less, first, flip(b, signBit()));
        }
        return op == Op::Equal ? out_.defineCommuting(bySize(kIdVpcmpeqd, kIdVpcmpeqq), a, b)
                               : out_.define(bySize(kIdVpcmpgtd, kIdVpcmpgtq), b, a);
    }

    Vector compareWide() {
        const auto ofPart = [&](uint32_t number) {
            return compare(in_.op, values_.part(in_.a, number), values_.part(in_.b, number));
        };
        Vector first = ofPart(2 * number_);
        const bool isUniform = values_.shapes.isUniform(in_.a) && values_.shapes.isUniform(in_.b);
        return isUniform ? first : values_.narrow(first, ofPart(2 * number_ + 1));
    }

    Vector changeSign() {
        if (in_.op == Op::Abs) {
            return out_.define(kIdVpand, of(in_.a), splat(signBit() - 1));
        }
        if (in_.op == Op::Negate && !isFloat(type_)) {
            return out_.define(bySize(kIdVpsubd, kIdVpsubq), splat(0), of(in_.a));
        }
        return flip(of(in_.a), in_.op == Op::Not ? UINT64_MAX : signBit());
    }

    Vector shift() {
        const uint32_t countMask = isWide_ ? 63 : 31;
        const auto byDirection = [&](InstId left, InstId right, InstId rightSigned) {
            return in_.op == Op::ShiftLeft ? left : in_.op == Op::ShiftRight ? right : rightSigned;
        };
        if (const std::optional<uint64_t> count = values_.constantOf(in_.b)) {
            return out_.shift(byDirection(bySize(kIdVpslld, kIdVpsllq), bySize(kIdVpsrld, kIdVpsrlq), kIdVpsrad),
                              of(in_.a), *count & countMask);
        }
        return out_.define(byDirection(bySize(kIdVpsllvd, kIdVpsllvq), bySize(kIdVpsrlvd, kIdVpsrlvq), kIdVpsravd),
                           of(in_.a), out_.define(kIdVpand, of(in_.b), splat(countMask)));
    }

    /// Doubles hold every quotient of two words closely enough. Unsigned words go to them and back by way of 2^31.
    Vector divide() {
        const bool isSigned = in_.op == Op::Divide;
        const Vector bias = out_.splatPair(std::bit_cast<uint64_t>(0x1p31));
        const auto rebased = [&](const Vector& words) { return isSigned ? words : flip(words, signBit()); };
        const auto toDoubles = [&](const Vector& words, uint32_t half) {
            const Vector doubles = out_.define(kIdVcvtdq2pd, values_.half(words, half));
            return isSigned ? doubles : out_.define(kIdVaddpd, doubles, bias);
        };
        const Vector dividends = rebased(of(in_.a));
        const Vector divisors = rebased(out_.define(kIdVpsubd, of(in_.b), compare(Op::Equal, of(in_.b), splat(0))));
        const auto ofHalf = [&](uint32_t half) {
            const Vector dividend = toDoubles(dividends, half);
            Vector quotient = out_.define(kIdVdivpd, dividend, toDoubles(divisors, half));
            quotient = isSigned ? quotient : out_.define(kIdVsubpd, out_.define(kIdVroundpd, quotient, imm(9)), bias);
            return out_.defineHalf(kIdVcvttpd2dq, quotient);
        };
        const Vector low = ofHalf(0);
        const bool isUniform = values_.shapes.isUniform(in_.a) && values_.shapes.isUniform(in_.b);
        return rebased(values_.join(low, isUniform ? low : ofHalf(1)));
    }

    Vector shuffleBytes(uint64_t choices) {
        std::optional<Vector> result;
        for (uint32_t source = 0; source < 2; ++source) {
            std::array<uint8_t, kVectorBytes> pattern;
            bool isUsed = false;
            for (uint32_t byte = 0; byte < kVectorBytes; ++byte) {
                const uint32_t choice = choices >> byte % 4 * 8 & 255;
                const bool takes = in_.a == in_.b ? source == 0 && choice < 8 : choice / 4 == source;
                pattern[byte] = takes ? byte % 16 / 4 * 4 + choice % 4 : 0x80;
                isUsed = isUsed || takes;
            }
            if (isUsed) {
                const Vector picked = out_.define(kIdVpshufb, of(source == 0 ? in_.a : in_.b),
                                                  out_.constant(std::bit_cast<Words>(pattern)));
                result = result ? out_.define(kIdVpor, *result, picked) : picked;
            }
        }
        return result ? *result : splat(0);
    }

    Vector countBits() {
        constexpr Words kOfNibbles = {0x02010100, 0x03020201, 0x03020201, 0x04030302,
                                      0x02010100, 0x03020201, 0x03020201, 0x04030302};
        const auto ofLowNibbles = [&](const Vector& bytes) {
            return out_.define(kIdVpshufb, out_.constant(kOfNibbles), out_.define(kIdVpand, bytes, splat(0x0f0f0f0f)));
        };
        const Vector low = ofLowNibbles(of(in_.a));
        const Vector ofBytes = out_.define(kIdVpaddb, low, ofLowNibbles(out_.shift(kIdVpsrld, of(in_.a), 4)));
        return out_.define(kIdVpmaddwd, out_.define(kIdVpmaddubsw, ofBytes, splat(0x01010101)), splat(0x00010001));
    }

    /// From the exponent of a float. A zero is put after the top bit, so that the conversion cannot round up.
    Vector countLeadingZeros() {
        const Vector sparse = out_.define(kIdVpandn, out_.shift(kIdVpsrld, of(in_.a), 1), of(in_.a));
        const Vector exponent = out_.shift(kIdVpsrld, out_.define(kIdVcvtdq2ps, sparse), 23);
        return out_.define(kIdVpminud, out_.define(kIdVpsubusw, splat(127 + 31), exponent), splat(32));
    }

    Values& values_;
    Listing& out_;
    const ir::Instruction& in_;
    Type type_; ///< Of the first operand.
    bool isWide_;
    uint32_t number_ = 0;
};

} // namespace

bool selectArithmetic(Values& values, Id id) {
    Selector selector(values, id);
    return values.tryToDefineEach(id, [&](uint32_t number) { return selector.part(number); });
}

} // namespace scoria::jit::quick
