#include "random_program.hpp"

#include "jit/ir/builder.hpp"
#include "jit/ir/op_table.hpp"

#include <random>

namespace scoria::test {
namespace {

using namespace ir;

constexpr Type kTypes[] = {Type::I32, Type::I32, Type::I32, Type::F32, Type::F32, Type::I64, Type::F64, Type::Bool};
constexpr uint32_t kInvocations = kBatchCount * 16;
constexpr uint32_t kRecordBytes = 80;
constexpr uint32_t kAreaBytes = kInvocations * kRecordBytes;
constexpr uint32_t kAreaCount = 12; ///< Each is written in one pattern, so that invocations never meet.
constexpr uint32_t kSharedArea = kAreaCount * kAreaBytes;
constexpr uint32_t kResultArea = kSharedArea + kAreaBytes;

class Generator {
public:
    explicit Generator(uint32_t seed)
        : random_(seed), crossesLanes_(seed % 2 == 0), hasBarriers_(seed % 5 == 0), storesLast_(seed % 4 == 3) {}

    Function run() {
        for (const Type type : kTypes) {
            variables_.push_back(builder_.variable(leaf(type)));
        }
        scratch_ = builder_.allocateScratch(256);
        for (uint32_t row = 0; row < 4; ++row) {
            builder_.store({scratch_, builder_.lane() * 4, row * 64}, leaf(Type::I32));
        }
        statements(30);
        if (storesLast_) {
            Value chain = pick(Type::F32);
            for (int link = 0; link < 12; ++link) {
                chain = sqrt(abs(chain));
            }
            variables_.push_back(builder_.variable(chain));
            builder_.ifThen(condition(), [&] { stores(); });
        }
        for (size_t i = 0; i < variables_.size(); ++i) {
            const auto displacement = static_cast<int64_t>(kResultArea + i * 8);
            builder_.store({output(), builder_.invocation() * kRecordBytes, displacement},
                           storable(variables_[i].get()));
        }
        return builder_.finish();
    }

private:
    uint32_t below(size_t limit) { return static_cast<uint32_t>(random_() % limit); }
    bool chance(uint32_t percent) { return below(100) < percent; }
    Type anyType() { return kTypes[below(std::size(kTypes))]; }
    Type numberType() { return kTypes[below(std::size(kTypes) - 1)]; }
    Value output() { return builder_.argument(1); }

    /// The payload of a NaN is the one thing that may differ.
    static Value storable(Value value) {
        if (value.type() == Type::Bool) {
            return convertUnsigned(value, Type::I32);
        }
        return isFloat(value.type()) ? select(notEqual(value, value), 12345, value) : value;
    }

    Value constant(Type type) {
        static constexpr double kReals[] = {0.0, -0.0, 1, -1, 0.5, 2.5, 4, 65520, 3e9, -3e9, 1e-40, 1e-6, 1e19, 1e30};
        static constexpr int64_t kIntegers[] = {0, 1, -1, 2, 3, 4, 7, 8, 15, 16, 31, 33, 255, INT32_MIN, INT64_MIN};
        const Value model = builder_.constant(type, 0);
        return (isFloat(type) ? Operand(kReals[below(std::size(kReals))])
                              : Operand(kIntegers[below(std::size(kIntegers))]))
            .beside(model);
    }

    Value leaf(Type type) {
        if (type == Type::Bool) {
            return chance(10) ? builder_.boolean(chance(50)) : equal(leaf(Type::I32) & (1 << below(4)), 0);
        }
        switch (below(7)) {
        case 6: return builder_.load(type, {builder_.argument(0), {}, below(64) * 8}, {.flags = kInvariant});
        case 0: return constant(type);
        case 1: return builder_.load(type, {builder_.argument(0), {}, below(kInputBytes / 8) * 8}, kAlwaysThere);
        case 2: return convert(chance(50) ? builder_.batch() : builder_.invocation(), type);
        case 3: return convert(builder_.lane() * below(9), type);
        default:
            return builder_.load(type, {builder_.argument(0), builder_.invocation() * sizeBytes(type), below(64) * 8},
                                 {.flags = kInvariant});
        }
    }

    Value pick(Type type) {
        for (int attempt = 0; attempt < 12 && !chance(8); ++attempt) {
            const bool fromVariable = values_.empty() || chance(35);
            const Value value = fromVariable
                                    ? variables_[below(variables_.size())].get()
                                    : values_[values_.size() - 1 - below(std::min<size_t>(values_.size(), 16))];
            if (value.type() == type) {
                return value;
            }
        }
        return leaf(type);
    }

    Value condition() {
        if (chance(30)) {
            return equal(
                (builder_.batch() + builder_.load(Type::I32, {builder_.argument(0), {}, below(16) * 4}, kAlwaysThere)) &
                    1,
                0);
        }
        return chance(30) ? builder_.lane() < below(17) : pick(Type::Bool);
    }

    Value arithmetic() {
        const auto op = static_cast<Op>(static_cast<uint32_t>(Op::Add) +
                                        below(static_cast<size_t>(Op::HalfToFloat) - static_cast<size_t>(Op::Add) + 1));
        Type type = anyType();
        while (op != Op::Select && (opInfo(op).operandTypes & typeBit(type)) == 0) {
            type = anyType();
        }
        const Value a = pick(type);
        const Value b = chance(35) ? constant(type) : pick(type);
        switch (op) {
        case Op::Select: return select(condition(), a, b);
        case Op::Fma: return fma(a, b, pick(type));
        case Op::ShuffleBytes: {
            static constexpr uint32_t kChoices[] = {0x05040100, 0x07060302, 0x08020800, 0x07030501, 0x03020302};
            const Value choices =
                chance(70) ? builder_.int32(kChoices[below(std::size(kChoices))]) : pick(type) & 0x0f070707;
            return builder_.emit({.op = op, .type = type, .a = a.id(), .b = b.id(), .c = choices.id()});
        }
        case Op::Bitcast:
            return bitcast(storable(a), sizeBytes(type) == 4 ? (isFloat(type) ? Type::I32 : Type::F32)
                                                             : (isFloat(type) ? Type::I64 : Type::F64));
        case Op::Convert: return convert(a, numberType());
        case Op::ConvertUnsigned: return convertUnsigned(a, numberType());
        case Op::FloatToHalf: return floatToHalf(storable(a));
        case Op::HalfToFloat: return halfToFloat(a);
        default: break;
        }
        const bool isPacked = op >= Op::AddPairs && op <= Op::DotPairs;
        const bool isUnary = op == Op::Negate || op == Op::Abs || op == Op::Not || (op >= Op::CountBits && !isPacked);
        const bool compares = (op >= Op::Equal && op <= Op::LessEqual) || op == Op::LessUnsigned;
        return builder_.emit(
            {.op = op, .type = compares ? Type::Bool : type, .a = a.id(), .b = isUnary ? kNone : b.id()});
    }

    Access anyAccess(Type type) {
        const Value predicate = chance(50) ? condition() : Value{};
        return {predicate, kNoFlags, static_cast<uint8_t>(type == Type::I32 && chance(30) ? 1 + below(2) : 0)};
    }

    /// An offset into the input for accesses of `bytes`, in one of the patterns that have code of their own.
    Value loadOffset(uint32_t bytes, Access& access) {
        const Value lane = builder_.lane();
        const Value quadStart = builder_.load(Type::I32, {builder_.argument(0), (builder_.invocation() >> 2) * 4},
                                              {.flags = kSafe | kInvariant}) &
                                2047;
        switch (below(8)) {
        case 0: return builder_.batch() * 12;
        case 1: return builder_.invocation() * bytes;
        case 2: return builder_.invocation() * (4 + 4 * below(16));
        case 3: access.flags = access.flags | kQuadSame; return quadStart;
        case 4: access.flags = access.flags | kQuadRun; return quadStart + (lane & 3) * bytes;
        case 5: return (pick(Type::I32) & ((4 << below(6)) - 4)) + builder_.batch() * 20;
        default: return pick(Type::I32) & (chance(50) ? 2047 : 2044);
        }
    }

    void loads() {
        const Type type = numberType();
        Access access = anyAccess(type);
        access.flags = static_cast<Flags>((storesLast_ || chance(50) ? kInvariant : 0) | (chance(20) ? kSafe : 0));
        const uint32_t bytes = access.bytes != 0 ? access.bytes : sizeBytes(type);
        Address address = {builder_.argument(0), loadOffset(bytes, access), below(8)};
        if (access.predicate.isSet() && (access.flags & (kQuadSame | kQuadRun)) == 0 && chance(30)) {
            address.offset = select(access.predicate, address.offset, 0x70000000);
        } else if (chance(10)) {
            address = {address.base + convert(address.offset, Type::I64)};
        }
        for (uint32_t count = chance(40) ? 1 : 1 + below(18); count > 0; --count) {
            const Value value = builder_.load(type, address, access);
            values_.push_back(value);
            for (const Variable& variable : variables_) {
                if (variable.get().type() == type && chance(40)) {
                    variable.set(isFloat(type) ? max(value, variable.get()) * 0.5 : variable.get() * 3 + value);
                }
            }
            address.displacement += chance(85) ? bytes : below(12);
        }
    }

    void stores() {
        const uint32_t area = below(kAreaCount);
        const Type type = area == 3 ? Type::I64 : chance(70) || area < 6 ? Type::I32 : numberType();
        Access access = anyAccess(type);
        const Value invocation = builder_.invocation();
        Address address = {output(), {}, area * kAreaBytes};
        uint32_t count = 1;
        if (area < 6) {
            const uint32_t bytes = area == 3 ? 8 : 1U << area % 3;
            access.bytes = static_cast<uint8_t>(bytes);
            access.flags = static_cast<Flags>((area >= 4 || area == 0 ? kQuadRun : 0) | (chance(50) ? kOwned : 0));
            address.offset = ((access.flags & kQuadRun) != 0 ? invocation ^ 20 : invocation) * bytes;
        } else {
            address.offset = (area % 2 == 0 ? invocation : invocation ^ 5) * kRecordBytes;
            count = 1 + below(64 / sizeBytes(type));
            address.displacement += below(3) * 4;
        }
        std::vector<Value> stored(count);
        for (Value& value : stored) {
            value = storable(pick(type));
        }
        for (const Value value : stored) {
            builder_.store(address, value, access);
            address.displacement += access.bytes != 0 ? access.bytes : sizeBytes(type);
        }
        if (chance(30)) {
            address.displacement -= access.bytes != 0 ? access.bytes : sizeBytes(type);
            values_.push_back(builder_.load(type, address, access));
        }
    }

    void scratchAccess() {
        const Value row = (chance(50) ? pick(Type::I32) : builder_.batch()) & 3;
        const Address address = {scratch_, row * 64 + builder_.lane() * 4};
        if (chance(50)) {
            builder_.store(address, pick(Type::I32));
        } else {
            values_.push_back(builder_.load(Type::I32, address));
        }
    }

    void crossLanes() {
        const Address shared = {output(), chance(50) ? builder_.int32(below(4) * 8) : pick(Type::I32) & 24,
                                kSharedArea};
        const Type type = chance(70) ? Type::I32 : Type::I64;
        const uint32_t kind = below(5);
        if (kind == 0) {
            const auto op = static_cast<AtomicOp>(chance(40) ? 0 : below(10));
            const Value comparator = op == AtomicOp::CompareExchange ? constant(type) : Value{};
            const Value predicate = condition();
            const auto ordering = static_cast<Ordering>(below(4));
            values_.push_back(builder_.atomic(op, ordering, shared, {predicate}, pick(type), comparator));
        } else if (kind == 1) {
            const Value value = pick(type);
            builder_.store(shared, value, anyAccess(type));
            builder_.fence(static_cast<Ordering>(below(4)));
        } else if (kind == 2 || !regions_.empty()) {
            values_.push_back(ballot(condition()));
        } else {
            const Value value = pick(anyType());
            const auto lane = static_cast<uint8_t>(below(4));
            values_.push_back(kind == 3 ? shuffle(value, pick(Type::I32)) : quadSwizzle(value, {lane, 0, 3, lane}));
        }
    }

    /// Each invocation passes a value to another one.
    void exchange() {
        const Address mine = {output(), builder_.invocation() * 4, kSharedArea + 64};
        builder_.store(mine, pick(Type::I32));
        builder_.barrier();
        values_.push_back(
            builder_.load(Type::I32, {mine.base, (kInvocations - 1 - builder_.invocation()) * 4, mine.displacement}));
        builder_.barrier();
    }

    void nested(uint32_t count) {
        const size_t valueCount = values_.size();
        const size_t variableCount = variables_.size();
        if (chance(30)) {
            variables_.push_back(builder_.variable(pick(anyType())));
        }
        statements(count);
        values_.resize(valueCount);
        variables_.resize(variableCount);
    }

    void loop() {
        const Variable counter = builder_.variable(chance(70) ? builder_.int32(0) : builder_.lane());
        const Value limit = chance(50) ? builder_.int32(1 + below(5)) : pick(Type::I32) & 7;
        regions_.push_back(builder_.beginLoop());
        values_.push_back(counter.get());
        builder_.breakIf(regions_.back(), counter.get() >= limit);
        counter.set(counter.get() + 1);
        nested(2 + below(8));
        builder_.end(regions_.back());
        regions_.pop_back();
        values_.back() = counter.get();
    }

    void region() {
        if (chance(30)) {
            loop();
            return;
        }
        regions_.push_back(builder_.beginBlock());
        if (chance(30)) {
            nested(2 + below(10));
        } else if (chance(50)) {
            builder_.ifThen(condition(), [&] { nested(1 + below(8)); });
        } else {
            builder_.ifElse(condition(), [&] { nested(1 + below(6)); }, [&] { nested(1 + below(6)); });
        }
        builder_.end(regions_.back());
        regions_.pop_back();
    }

    void barriers() {
        if (chance(50)) {
            exchange();
            return;
        }
        const Variable linear = builder_.variable(builder_.invocation());
        builder_.forRange(0, builder_.int32(2), [&](Value index) {
            const size_t valueCount = values_.size();
            values_.push_back(index + linear.get());
            nested(3);
            builder_.ifThen(equal(index, 0) | builder_.boolean(chance(50)), [&] {
                exchange();
                nested(3);
                values_.pop_back();
            });
            linear.set(linear.get() + 7);
            values_.resize(valueCount);
        });
        values_.push_back(linear.get());
    }

    void statements(uint32_t count) {
        for (; count > 0; --count) {
            const uint32_t kind = below(100);
            if (kind < 36) {
                values_.push_back(arithmetic());
            } else if (kind < 58) {
                const Variable variable = variables_[below(variables_.size())];
                variable.set(pick(variable.get().type()));
            } else if (kind < 64) {
                loads();
            } else if (kind < 71 && !storesLast_) {
                stores();
            } else if (kind < 74) {
                scratchAccess();
            } else if (kind < 86 && regions_.size() < 4) {
                region();
            } else if (kind < 94 && !regions_.empty()) {
                const Region target = regions_[below(regions_.size())];
                builder_.breakIf(target, chance(15) ? builder_.boolean(true) : condition());
            } else if (hasBarriers_ && regions_.empty() && kind >= 94) {
                barriers();
            } else if (crossesLanes_) {
                crossLanes();
            }
        }
    }

    std::mt19937 random_;
    bool crossesLanes_;
    bool hasBarriers_;
    bool storesLast_; ///< Such a program, with a long chain in it, runs two batches at once.
    Builder builder_{"random"};
    Value scratch_;
    std::vector<Value> values_;
    std::vector<Variable> variables_;
    std::vector<Region> regions_;
};

} // namespace

Function randomProgram(uint32_t seed) {
    return Generator(seed).run();
}

} // namespace scoria::test
