// Subgroup instructions. They are built from ballots and shuffles.
#include "jit/math/float_bits.hpp"
#include "jit/math/integer.hpp"
#include "jit/spirv/storage/context.hpp"
#include "jit/spirv/storage/subgroup_lanes.hpp"
#include "jit/spirv/values/families.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

enum class Identity : uint8_t { Zero, One, Ones, Lowest, Highest };

struct Reduction {
    uint32_t opcode;
    As as;
    Identity identity;
    Value (*combine)(Value, Value);
};

constexpr Reduction kReductions[] = {
    {spv::OpGroupNonUniformIAdd, As::Unsigned, Identity::Zero, [](Value a, Value b) { return a + b; }},
    {spv::OpGroupNonUniformFAdd, As::Float, Identity::Zero, [](Value a, Value b) { return a + b; }},
    {spv::OpGroupNonUniformIMul, As::Unsigned, Identity::One, [](Value a, Value b) { return a * b; }},
    {spv::OpGroupNonUniformFMul, As::Float, Identity::One, [](Value a, Value b) { return a * b; }},
    {spv::OpGroupNonUniformSMin, As::Signed, Identity::Highest, [](Value a, Value b) { return min(a, b); }},
    {spv::OpGroupNonUniformUMin, As::Unsigned, Identity::Ones, [](Value a, Value b) { return minUnsigned(a, b); }},
    {spv::OpGroupNonUniformFMin, As::Float, Identity::Highest, minNumber},
    {spv::OpGroupNonUniformSMax, As::Signed, Identity::Lowest, [](Value a, Value b) { return max(a, b); }},
    {spv::OpGroupNonUniformUMax, As::Unsigned, Identity::Zero, [](Value a, Value b) { return maxUnsigned(a, b); }},
    {spv::OpGroupNonUniformFMax, As::Float, Identity::Lowest, maxNumber},
    {spv::OpGroupNonUniformBitwiseAnd, As::Unsigned, Identity::Ones, [](Value a, Value b) { return a & b; }},
    {spv::OpGroupNonUniformBitwiseOr, As::Unsigned, Identity::Zero, [](Value a, Value b) { return a | b; }},
    {spv::OpGroupNonUniformBitwiseXor, As::Unsigned, Identity::Zero, [](Value a, Value b) { return a ^ b; }},
    {spv::OpGroupNonUniformLogicalAnd, As::Bool, Identity::One, [](Value a, Value b) { return a & b; }},
    {spv::OpGroupNonUniformLogicalOr, As::Bool, Identity::Zero, [](Value a, Value b) { return a | b; }},
    {spv::OpGroupNonUniformLogicalXor, As::Bool, Identity::Zero, [](Value a, Value b) { return a ^ b; }},
};

Value identityOf(const Reduction& reduction, Value like, uint32_t width) {
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    constexpr double kFloats[] = {0, 1, 0, -kInfinity, kInfinity};
    const auto index = static_cast<size_t>(reduction.identity);
    if (reduction.as == As::Float) {
        return numberLike(like, kFloats[index]);
    }
    const uint64_t highest = UINT64_MAX >> (65 - std::max(width, 2U));
    const uint64_t integers[] = {0, 1, UINT64_MAX, ~highest, highest};
    return like.builder().constant(like.type(),
                                   integers[index] & (like.type() == ir::Type::I64 ? UINT64_MAX : UINT32_MAX));
}

Value lowestOf(Value mask) {
    return mask.type() == ir::Type::I64 ? toInt(countBits((mask & -mask) - 1)) : lowestBit(mask);
}

Value highestOf(Value mask) {
    return mask.type() == ir::Type::I64 ? 63 - toInt(countLeadingZeros(mask)) : highestBit(mask);
}

class Subgroup {
public:
    Subgroup(Context& context, const Instruction& instruction)
        : values_(context.values), builder_(context.builder), instruction_(instruction), lanes_(context) {}

    bool emit() { return emitVote() || emitBallot() || emitShuffle() || emitReduction(); }

private:
    Value lane() { return lanes_.invocationId(); }
    Value ballot(Value holds) { return lanes_.ballot(holds); }
    Value activeLanes() { return ballot(builder_.boolean(true)); }
    Value firstLane() { return lowestOf(activeLanes()); }
    Value hasOwnBit(Value mask) { return notEqual((mask >> resize(lane(), mask.type(), As::Unsigned)) & 1, 0); }
    Value condition(uint32_t index) { return values_.number(instruction_[index], As::Bool); }
    Value integer(uint32_t index) { return values_.integer(instruction_[index]); }
    Value mask(uint32_t index) {
        const Scalars words = values_.numbers(instruction_[index], As::Unsigned, 4, ir::Type::I32);
        const auto wide = [&](size_t word) { return convertUnsigned(words[word], ir::Type::I64); };
        return (lanes_.size() > kLanes ? wide(0) | wide(1) << 32 : words[0]) & lanes_.allBits();
    }
    Value anyInQuad(Value holds) { return notEqual((ir::ballot(holds) >> (builder_.lane() & ~3U)) & 15, 0); }
    void define(Value value) { values_.define(instruction_, {value}); }

    void defineInteger(Value value) {
        const ir::Type type = values_.resultType(instruction_).hasWideScalars ? ir::Type::I64 : ir::Type::I32;
        values_.defineNumbers(instruction_, {resize(value, type, As::Signed)});
    }

    void defineMask(Value bits) {
        const Value zero = builder_.int32(0);
        values_.define(instruction_, bits.type() == ir::Type::I64 ? Scalars{toInt(bits), toInt(bits >> 32), zero, zero}
                                                                  : Scalars{bits, zero, zero, zero});
    }

    Value allEqual(uint32_t index) {
        const Kind kind = values_.object(instruction_[index]).type->scalar().kind;
        const As as = kind == Kind::Float ? As::Float : kind == Kind::Bool ? As::Bool : As::Unsigned;
        Value differs = builder_.boolean(false);
        for (const Value value : values_.numbers(instruction_[index], as)) {
            differs = differs | notEqual(value, lanes_.shuffle(value, firstLane()));
        }
        return equal(ballot(differs), 0);
    }

    bool emitVote() {
        switch (instruction_.opcode()) {
        case spv::OpGroupNonUniformElect: define(equal(lane(), firstLane())); break;
        case spv::OpGroupNonUniformAll: define(equal(ballot(!condition(3)), 0)); break;
        case spv::OpGroupNonUniformAny: define(notEqual(ballot(condition(3)), 0)); break;
        case spv::OpGroupNonUniformAllEqual: define(allEqual(3)); break;
        case spv::OpSubgroupAllKHR: define(equal(ballot(!condition(2)), 0)); break;
        case spv::OpSubgroupAnyKHR: define(notEqual(ballot(condition(2)), 0)); break;
        case spv::OpSubgroupAllEqualKHR: define(allEqual(2)); break;
        case kOpGroupNonUniformQuadAll: define(!anyInQuad(!condition(2))); break;
        case kOpGroupNonUniformQuadAny: define(anyInQuad(condition(2))); break;
        default: return false;
        }
        return true;
    }

    Value countedLanes() {
        const Value own = resize(lane(), lanes_.mask(0).type(), As::Unsigned);
        switch (instruction_[3]) {
        case spv::GroupOperationInclusiveScan: return (lanes_.mask(2) << own) - 1;
        case spv::GroupOperationExclusiveScan: return (lanes_.mask(1) << own) - 1;
        default: return lanes_.allBits();
        }
    }

    Value extractBit() {
        const Scalars words = values_.numbers(instruction_[3], As::Unsigned, 4, ir::Type::I32);
        const Value index = integer(4);
        Value word = words[0];
        for (uint32_t i = 1; i < words.size(); ++i) {
            word = select(equal(index >> 5, i), words[i], word);
        }
        return notEqual((word >> index) & 1, 0);
    }

    bool emitBallot() {
        switch (instruction_.opcode()) {
        case spv::OpGroupNonUniformBallot: defineMask(ballot(condition(3))); break;
        case spv::OpSubgroupBallotKHR: defineMask(ballot(condition(2))); break;
        case spv::OpGroupNonUniformInverseBallot: define(hasOwnBit(mask(3))); break;
        case spv::OpGroupNonUniformBallotBitExtract: define(extractBit()); break;
        case spv::OpGroupNonUniformBallotBitCount: {
            const Value bits = mask(4);
            defineInteger(countBits(bits & countedLanes()));
            break;
        }
        case spv::OpGroupNonUniformBallotFindLSB: defineInteger(lowestOf(mask(3))); break;
        case spv::OpGroupNonUniformBallotFindMSB: defineInteger(highestOf(mask(3))); break;
        default: return false;
        }
        return true;
    }

    void defineShuffled(uint32_t index, Value source) {
        Scalars results = values_.data(instruction_[index], values_.resultType(instruction_));
        require(values_.resultType(instruction_).isPlainData, "a pointer cannot move between invocations");
        for (Value& result : results) {
            result = lanes_.shuffle(result, source);
        }
        values_.define(instruction_, std::move(results));
    }

    uint32_t clusterSize(uint32_t index) {
        const uint64_t size =
            index < instruction_.size() ? values_.module().scalarConstant(instruction_[index]) : lanes_.size();
        require(std::has_single_bit(size), "a cluster's size must be a power of two");
        return static_cast<uint32_t>(std::min<uint64_t>(size, lanes_.size()));
    }

    /// The lane at `position` in the cluster of this one.
    Value inCluster(Value position, uint32_t size) { return (lane() & ~(size - 1)) | (position & (size - 1)); }

    bool emitShuffle() {
        switch (instruction_.opcode()) {
        case spv::OpGroupNonUniformBroadcast:
        case spv::OpGroupNonUniformShuffle: defineShuffled(3, integer(4)); break;
        case spv::OpGroupNonUniformBroadcastFirst: defineShuffled(3, firstLane()); break;
        case spv::OpSubgroupReadInvocationKHR: defineShuffled(2, integer(3)); break;
        case spv::OpSubgroupFirstInvocationKHR: defineShuffled(2, firstLane()); break;
        case spv::OpGroupNonUniformShuffleXor: defineShuffled(3, lane() ^ integer(4)); break;
        case spv::OpGroupNonUniformShuffleUp: defineShuffled(3, lane() - integer(4)); break;
        case spv::OpGroupNonUniformShuffleDown: defineShuffled(3, lane() + integer(4)); break;
        case spv::OpGroupNonUniformRotateKHR: defineShuffled(3, inCluster(lane() + integer(4), clusterSize(5))); break;
        case spv::OpGroupNonUniformQuadBroadcast: defineShuffled(3, inCluster(integer(4), 4)); break;
        case spv::OpGroupNonUniformQuadSwap: defineShuffled(3, lane() ^ (integer(4) + 1)); break;
        default: return false;
        }
        return true;
    }

    Value reduce(const Reduction& reduction, Value value, uint32_t size) {
        for (uint32_t step = 1; step < size; step *= 2) {
            value = reduction.combine(value, shuffleAny(value, builder_.lane() ^ step));
        }
        // Every lane has the result. Taking one shows that it is uniform.
        return size == kLanes ? shuffleAny(value, builder_.int32(0)) : value;
    }

    Value fromEarlierLane(Value value, uint32_t distance, Value otherwise) {
        const Value position = lanes_.size() < kLanes ? lane() : builder_.lane();
        return select(position >= distance, shuffleAny(value, builder_.lane() - distance), otherwise);
    }

    Value combineLanes(const Reduction& reduction, Value own, Value identity) {
        // Minimum and maximum pass over NaN, so in unused lanes it keeps the result of all NaNs from being infinite.
        const bool skipsNan = reduction.as == As::Float && reduction.identity >= Identity::Lowest;
        const uint32_t operation = instruction_[3];
        const Value filler = skipsNan && operation != spv::GroupOperationExclusiveScan
                                 ? numberLike(own, std::numeric_limits<double>::quiet_NaN())
                                 : identity;
        Value value = select(notEqual((ir::ballot(builder_.boolean(true)) >> builder_.lane()) & 1, 0), own, filler);
        const bool isScan = operation != spv::GroupOperationReduce && operation != spv::GroupOperationClusteredReduce;
        const uint32_t size = isScan ? lanes_.size() : clusterSize(5);
        if (isScan) {
            for (uint32_t step = 1; step < lanes_.sizeInBatch(); step *= 2) {
                value = reduction.combine(fromEarlierLane(value, step, filler), value);
            }
        } else {
            value = reduce(reduction, value, std::min(size, kLanes));
        }
        Value result = operation == spv::GroupOperationExclusiveScan ? fromEarlierLane(value, 1, identity) : value;
        if (size <= kLanes) {
            return result;
        }
        // All the batches of a cluster combine their sums in one order, and so agree.
        Value others;
        lanes_.forEachBatch(
            shuffleAny(value, builder_.int32(kLanes - 1)), [&](Value first, Value takesPart, Value sum) {
                const Value counts = isScan ? first + kLanes <= lane() : lessUnsigned(first ^ lane(), size);
                const Value term = select(takesPart & counts, sum, filler);
                others = others.isSet() ? reduction.combine(others, term) : term;
            });
        return !others.isSet() ? result : isScan ? reduction.combine(others, result) : others;
    }

    bool emitReduction() {
        const auto* reduction = std::find_if(std::begin(kReductions), std::end(kReductions),
                                             [&](const Reduction& row) { return row.opcode == instruction_.opcode(); });
        if (reduction == std::end(kReductions)) {
            return false;
        }
        builder_.setMayFuse(false);
        Scalars results = values_.numbers(instruction_[4], reduction->as);
        const Value identity = identityOf(*reduction, results[0], values_.object(instruction_[4]).type->width);
        for (Value& result : results) {
            result = combineLanes(*reduction, result, identity);
        }
        values_.defineNumbers(instruction_, std::move(results));
        return true;
    }

    Values& values_;
    ir::Builder& builder_;
    const Instruction& instruction_;
    SubgroupLanes lanes_;
};

} // namespace

bool emitSubgroup(Context& context, const Instruction& instruction) {
    const bool isEmitted = Subgroup(context, instruction).emit();
    context.info.needsQuads |= isEmitted;
    context.info.usesSubgroups |= isEmitted;
    return isEmitted;
}

} // namespace scoria::jit::spirv
