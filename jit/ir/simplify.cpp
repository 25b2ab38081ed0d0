#include "jit/ir/simplify.hpp"

#include "base/platform/float_mode.hpp"
#include "jit/ir/possible_bits.hpp"
#include "jit/ir/semantics.hpp"

#include <utility>

namespace scoria::ir {
namespace {

using Constants = std::array<uint64_t, 3>;
using Folder = uint64_t (*)(const Constants&);

/// Larger constants stay in the offset, where they wrap.
constexpr uint64_t kMaxFoldedOffset = 1 << 20;

template <typename Lambda, typename Result, typename... Operands>
Folder folderFor(Result (Lambda::*)(Operands...) const) {
    return [](const Constants& constants) {
        return [&]<size_t... kIndex>(std::index_sequence<kIndex...>) -> uint64_t {
            return std::bit_cast<semantics::Bits<Result>>(
                Lambda{}(std::bit_cast<Operands>(static_cast<semantics::Bits<Operands>>(constants[kIndex]))...));
        }(std::index_sequence_for<Operands...>{});
    };
}

uint64_t floatBits(Type type, float value) {
    return type == Type::F32 ? std::bit_cast<uint32_t>(value) : std::bit_cast<uint64_t>(static_cast<double>(value));
}

class Simplifier {
public:
    Simplifier(Builder& builder, Instruction& instruction) : builder_(builder), in_(instruction) {}

    Value run() {
        switch (in_.op) {
        case Op::Load:
        case Op::Store:
        case Op::Atomic: return memory();
        case Op::QuadSwizzle:
        case Op::Shuffle:
        case Op::Any: return constantOf(in_.a) ? a() : Value{};
        case SCORIA_ARITHMETIC_OPS: return arithmetic();
        case Op::Opaque:
        case Op::Ballot:
        case SCORIA_LEAF_OPS:
        case SCORIA_EFFECT_OPS:
        case SCORIA_VARIABLE_OPS:
        case SCORIA_REGION_OPS: break;
        }
        return {};
    }

private:
    [[nodiscard]] Value value(Id id) const { return {&builder_, id}; }
    [[nodiscard]] Value a() const { return value(in_.a); }
    [[nodiscard]] Value b() const { return value(in_.b); }
    [[nodiscard]] Instruction definition(Id id) const { return builder_.instruction(id); }
    [[nodiscard]] uint64_t bits(Id id) const { return builder_.possibleBits(id); }
    [[nodiscard]] Value constant(uint64_t bits) const { return builder_.constant(in_.type, bits); }

    [[nodiscard]] std::optional<uint64_t> constantOf(Id id) const {
        return id == kNone ? std::nullopt : builder_.constantBits(value(id));
    }

    /// The constant operand b of the definition of `id`, if that is an `op`.
    [[nodiscard]] std::optional<uint64_t> constantIn(Id id, Op op) const {
        return definition(id).op == op ? constantOf(definition(id).b) : std::nullopt;
    }

    [[nodiscard]] Value firstOf(Id id) const { return value(definition(id).a); }
    [[nodiscard]] bool isNotOf(Id id, Id other) const {
        return definition(id).op == Op::Not && definition(id).a == other;
    }

    Value arithmetic() {
        if (const Value folded = fold(); folded.isSet()) {
            return folded;
        }
        if (in_.op == Op::Select) {
            return selection();
        }
        if (in_.b == kNone) {
            return unary();
        }
        const bool floats = isFloat(a().type());
        // Floats keep their order, since it decides which product is fused.
        if (opInfo(in_.op).commutes && (constantOf(in_.a) || (!floats && !constantOf(in_.b) && in_.a > in_.b))) {
            std::swap(in_.a, in_.b);
        }
        if (floats) {
            return floating();
        }
        if (isInteger(in_.type) && findPossibleBits(builder_, in_) == 0) {
            return constant(0);
        }
        const std::optional<uint64_t> right = constantOf(in_.b);
        return right ? integerWithConstant(*right) : integers();
    }

    Value fold() {
        Constants constants = {};
        for (size_t i = 0; i < constants.size() && in_.*kOperands[i] != kNone; ++i) {
            const std::optional<uint64_t> known = constantOf(in_.*kOperands[i]);
            if (!known) {
                return {};
            }
            constants[i] = *known;
        }
        const Folder folder = semantics::visitArithmetic(
            in_, a().type(), []<typename Lambda>(Lambda) { return folderFor(&Lambda::operator()); });
        const DefaultFloatMode mode;
        return constant(folder(constants));
    }

    Value selection() {
        if (const auto condition = constantOf(in_.a)) {
            return value(*condition != 0 ? in_.b : in_.c);
        }
        if (in_.b == in_.c) {
            return b();
        }
        if (definition(in_.a).op == Op::Not) {
            return select(firstOf(in_.a), value(in_.c), b());
        }
        if (in_.type == Type::Bool) {
            return constantOf(in_.b) == 1   ? a() | value(in_.c)
                   : constantOf(in_.c) == 1 ? (!a()) | b()
                                            : (a() & b()) | ((!a()) & value(in_.c));
        }
        const Instruction chosen = definition(in_.b);
        if (chosen.op == Op::Load && chosen.c == in_.a && constantOf(in_.c) == 0) {
            return b();
        }
        return {};
    }

    Value unary() {
        const Instruction operand = definition(in_.a);
        if (in_.op == Op::Not || in_.op == Op::Negate) {
            return operand.op == in_.op ? value(operand.a) : Value{};
        }
        if (in_.op == Op::Bitcast && operand.op == Op::Bitcast) {
            return bitcast(value(operand.a), in_.type);
        }
        // Only the signed conversion has an instruction on every CPU.
        if (in_.op == Op::ConvertUnsigned && operand.type == Type::I32 && isFloat(in_.type) &&
            bits(in_.a) <= INT32_MAX) {
            return convert(a(), in_.type);
        }
        const bool changesType = in_.op == Op::Bitcast || in_.op == Op::Convert || in_.op == Op::ConvertUnsigned;
        return changesType && operand.type == in_.type ? a() : Value{};
    }

    Value floating() {
        const std::optional<uint64_t> right = constantOf(in_.b);
        if (!right) {
            return {};
        }
        if ((in_.op == Op::Multiply || in_.op == Op::Divide) && *right == floatBits(in_.type, 1)) {
            return a();
        }
        if (in_.op == Op::Subtract && *right == 0) {
            return a();
        }
        const uint64_t exponent = *right >> 23 & 0xff;
        if (in_.op == Op::Divide && in_.type == Type::F32 && (*right & 0x7fffff) == 0 && exponent - 1 < 253) {
            in_.op = Op::Multiply;
            in_.b = constant((*right & 0x80000000) | (254 - exponent) << 23).id();
        }
        return {};
    }

    Value integers() {
        if (in_.a == in_.b) {
            return withItself();
        }
        if ((in_.op == Op::And || in_.op == Op::Or) && isNotOf(in_.b, in_.a)) {
            return constant(in_.op == Op::And ? 0 : allBits(in_.type));
        }
        if (in_.op == Op::And && definition(in_.b).op == Op::And &&
            (definition(in_.b).a == in_.a || definition(in_.b).b == in_.a)) {
            return b();
        }
        return in_.op == Op::Subtract ? difference() : Value{};
    }

    Value withItself() {
        switch (in_.op) {
        case Op::And:
        case Op::Or:
        case Op::Min:
        case Op::Max:
        case Op::MinUnsigned:
        case Op::MaxUnsigned: return a();
        case Op::Subtract:
        case Op::Xor:
        case Op::NotEqual:
        case Op::Less:
        case Op::LessUnsigned: return constant(0);
        case Op::Equal:
        case Op::LessEqual: return constant(1);
        case Op::Add:
        case Op::Multiply:
        case Op::Divide:
        case Op::Negate:
        case Op::Abs:
        case Op::DivideUnsigned:
        case Op::Not:
        case Op::ShiftLeft:
        case Op::ShiftRight:
        case Op::ShiftRightSigned:
        case Op::CountBits:
        case Op::CountLeadingZeros:
        case Op::Select:
        case SCORIA_NON_ARITHMETIC_OPS:
        case SCORIA_PACKED_OPS:
        case SCORIA_FLOAT_OPS:
        case SCORIA_CONVERSION_OPS: break;
        }
        return {};
    }

    Value difference() {
        const Instruction left = definition(in_.a);
        if (left.op == Op::Add && (left.a == in_.b || left.b == in_.b)) {
            return value(left.a == in_.b ? left.b : left.a);
        }
        // A remainder by a power of two.
        const std::optional<uint64_t> count = constantIn(in_.b, Op::ShiftLeft);
        if (count && constantIn(definition(in_.b).a, Op::ShiftRight) == count &&
            firstOf(definition(in_.b).a).id() == in_.a) {
            return a() & lowBits(*count);
        }
        return {};
    }

    Value integerWithConstant(uint64_t right) {
        const uint64_t highest = builder_.highest(in_.a);
        const uint64_t highestPositive = allBits(a().type()) >> 1;
        const bool bothPositive = highest <= highestPositive && right <= highestPositive;
        switch (in_.op) {
        case Op::Add: return sum(right);
        case Op::Subtract: return a() + (0 - right);
        case Op::Multiply: return product(right);
        case Op::Divide: return bothPositive ? divideUnsigned(a(), b()) : Value{};
        case Op::DivideUnsigned: return std::has_single_bit(right) ? a() >> std::countr_zero(right) : Value{};
        case Op::Min: return bothPositive && highest <= right ? a() : Value{};
        case Op::Max: return bothPositive && right == 0 ? a() : Value{};
        case Op::MinUnsigned: return highest <= right ? a() : Value{};
        case Op::Less: return bothPositive ? comparison(highest, right) : Value{};
        case Op::LessEqual: return bothPositive ? comparison(highest, right + 1) : Value{};
        case Op::LessUnsigned: return comparison(highest, right);
        case Op::Equal: return equality(right, true);
        case Op::NotEqual: return equality(right, false);
        case Op::And: return masked(right);
        case Op::Or: return right == 0 ? a() : (bits(in_.a) & ~right) == 0 ? b() : Value{};
        case Op::Xor: return right == 0 ? a() : right == allBits(in_.type) ? ~a() : Value{};
        case Op::ShiftLeft:
        case Op::ShiftRight:
        case Op::ShiftRightSigned: return shifted(right);
        case Op::Negate:
        case Op::Abs:
        case Op::MaxUnsigned:
        case Op::Not:
        case Op::CountBits:
        case Op::CountLeadingZeros:
        case Op::Select:
        case SCORIA_NON_ARITHMETIC_OPS:
        case SCORIA_PACKED_OPS:
        case SCORIA_FLOAT_OPS:
        case SCORIA_CONVERSION_OPS: break;
        }
        return {};
    }

    Value sum(uint64_t right) {
        if (const auto inner = constantIn(in_.a, Op::Add)) {
            return firstOf(in_.a) + (*inner + right);
        }
        return right == 0 ? a() : Value{};
    }

    Value product(uint64_t right) {
        if (std::has_single_bit(right)) {
            return a() << std::countr_zero(right);
        }
        const std::optional<uint64_t> addend = constantIn(in_.a, Op::Add);
        return addend ? firstOf(in_.a) * right + *addend * right : Value{};
    }

    Value comparison(uint64_t highest, uint64_t limit) {
        return highest < limit || limit == 0 ? constant(limit != 0 ? 1 : 0) : Value{};
    }

    Value equality(uint64_t right, bool wantsEqual) {
        const Instruction left = definition(in_.a);
        if (left.type == Type::Bool) {
            return (right != 0) == wantsEqual ? a() : !a();
        }
        if (left.op == Op::ConvertUnsigned && value(left.a).type() == Type::Bool && right <= 1) {
            return (right != 0) == wantsEqual ? value(left.a) : !value(left.a);
        }
        if (left.op == Op::Select && constantOf(left.b) && constantOf(left.c)) {
            return select(value(left.a), builder_.boolean((constantOf(left.b) == right) == wantsEqual),
                          builder_.boolean((constantOf(left.c) == right) == wantsEqual));
        }
        return (right & ~bits(in_.a)) != 0 ? constant(wantsEqual ? 0 : 1) : Value{};
    }

    /// The one term of operand a that reaches the bits in `wanted`, if a is a sum without carries. This is what takes
    /// `batch * 16 + lane` apart again, into a uniform value and a linear one.
    [[nodiscard]] Value onlyTermIn(uint64_t wanted) const {
        const Instruction left = definition(in_.a);
        if ((left.op != Op::Add && left.op != Op::Or) || (bits(left.a) & bits(left.b)) != 0) {
            return {};
        }
        return (bits(left.a) & wanted) == 0 ? value(left.b) : (bits(left.b) & wanted) == 0 ? value(left.a) : Value{};
    }

    Value masked(uint64_t mask) {
        if (mask == 0) {
            return b();
        }
        if ((bits(in_.a) & ~mask) == 0) {
            return a();
        }
        if (const auto inner = constantIn(in_.a, Op::And)) {
            return firstOf(in_.a) & (*inner & mask);
        }
        if (const Value term = onlyTermIn(mask); term.isSet()) {
            return term & mask;
        }
        const Instruction left = definition(in_.a);
        if (left.op == Op::Add && definition(left.b).op == Op::Lane && (bits(left.a) & 15) == 0 && (mask & 15) == 15) {
            return (value(left.a) & mask) + value(left.b);
        }
        if (left.op == Op::Add && definition(left.a).op == Op::Lane && (bits(left.b) & 15) == 0 && (mask & 15) == 15) {
            return (value(left.b) & mask) + value(left.a);
        }
        return {};
    }

    Value shifted(uint64_t right) {
        const uint64_t width = widthOf(allBits(in_.type));
        const uint64_t count = right % width;
        in_.b = constant(count).id();
        if (count == 0) {
            return a();
        }
        if (in_.op == Op::ShiftRightSigned) {
            return widthOf(bits(in_.a)) < width ? a() >> count : Value{};
        }
        if (const auto inner = constantIn(in_.a, in_.op); inner && *inner + count < width) {
            in_.a = definition(in_.a).a;
            in_.b = constant(*inner + count).id();
            return {};
        }
        if (in_.op == Op::ShiftRight) {
            const Value term = onlyTermIn(~lowBits(count));
            return term.isSet() ? term >> count : Value{};
        }
        // Constants move outwards, where they can become displacements.
        const std::optional<uint64_t> addend = constantIn(in_.a, Op::Add);
        return addend ? (firstOf(in_.a) << count) + (*addend << count) : Value{};
    }

    Value memory() {
        if (constantOf(in_.c) == 1) {
            in_.c = kNone;
        }
        if (constantOf(in_.c) == 0) {
            return in_.op == Op::Store ? value(in_.c) : constant(0);
        }
        if (const auto addend = constantIn(in_.a, Op::Add)) {
            in_.immediate += *addend;
            in_.a = definition(in_.a).a;
        }
        if (const auto offset = constantOf(in_.b)) {
            in_.immediate += static_cast<uint64_t>(int64_t{static_cast<int32_t>(*offset)});
            in_.b = kNone;
        } else if (in_.b != kNone) {
            if (const auto addend = constantIn(in_.b, Op::Add); addend && *addend < kMaxFoldedOffset) {
                in_.immediate += *addend;
                in_.b = definition(in_.b).a;
            }
        }
        return {};
    }

    Builder& builder_;
    Instruction& in_;
};

} // namespace

Value simplify(Builder& builder, Instruction& instruction) {
    return Simplifier(builder, instruction).run();
}

} // namespace scoria::ir
