#include "jit/spirv/storage/subgroup_lanes.hpp"

#include "jit/ir/pointer.hpp"
#include "jit/shader/meeting.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "scoria/address.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

constexpr auto* kAttend = attend;
constexpr uint32_t kSeatsOffsetBytes = 64;

uint32_t batchCountOf(const ShaderInfo& info) {
    return (info.workgroupSize[0] * info.workgroupSize[1] * info.workgroupSize[2] + kLanes - 1) / kLanes;
}

bool needsMeetings(const Context& context) {
    return context.program.strict.subgroupSize > kLanes && (context.program.stage & kWorkgroupStages) != 0 &&
           (context.info.usesSubgroups || context.findings.hasSubgroupBarriers) && batchCountOf(context.info) > 1;
}

bool meets(const Context& context) {
    return !context.isTrial && needsMeetings(context);
}

Value firstInvocation(Context& context) {
    return context.stage.builtIn(BuiltIn::SubgroupId, 0) * kLanes & (context.program.strict.subgroupSize - 1);
}

ir::Pointer<Visit> ownVisit(Context& context) {
    Value& visit = context.tools.visit;
    if (!visit.isSet() || !context.builder.isVisible(visit.id())) {
        visit = context.builder.allocateScratch(sizeof(Visit));
    }
    return ir::Pointer<Visit>(visit).with(ir::kVolatile | ir::kSafe);
}

void meet(Context& context, Visit::Purpose purpose, Value vote = {}) {
    ir::Builder& builder = context.builder;
    const ir::Pointer<Visit> visit = ownVisit(context);
    const auto inPlace = [&](Value holds) {
        return convertUnsigned(ballot(holds), ir::Type::I64) << convert(firstInvocation(context), ir::Type::I64);
    };
    uint32_t length = 0;
    for (const Tools::Loop& loop : context.tools.loops) {
        if (length + 2 < Visit::kMaxPlace) {
            visit[&Visit::place][length++].store(builder.int32(loop.step));
            visit[&Visit::place][length++].store(loop.rounds.get());
        }
    }
    visit[&Visit::place][length++].store(builder.int32(++context.tools.stepCount));
    visit[&Visit::placeLength].store(builder.int32(length));
    visit[&Visit::batch].store(context.stage.builtIn(BuiltIn::SubgroupId, 0));
    visit[&Visit::batchCount].store(builder.int32(batchCountOf(context.info)));
    visit[&Visit::batchesInSubgroup].store(builder.int32(context.program.strict.subgroupSize / kLanes));
    visit[&Visit::purpose].store(builder.int32(purpose));
    visit[&Visit::isOver].store(builder.int32(0));
    visit[&Visit::lanes].store(inPlace(builder.boolean(true)));
    visit[&Visit::votes].store(vote.isSet() ? inPlace(vote) : builder.int64(0));

    const Value seats = context.stage.sharedMemory() +
                        (context.info.sharedTools.value_or(SharedTools{}).variableBytes + kSeatsOffsetBytes);
    const ir::Region loop = builder.beginLoop();
    builder.call(ir::Pointer<const void*>(hostAddress(context, &kAttend)).load(), seats, visit.value(),
                 builder.int64(0));
    builder.breakIf(loop,
                    purpose == Visit::kLeaving ? builder.boolean(true) : notEqual(visit[&Visit::isOver].load(), 0));
    builder.barrier();
    builder.end(loop);
}

ir::Type storedType(Value value) {
    return value.type() == ir::Type::Bool ? ir::Type::I32 : value.type();
}

void bring(Context& context, Value value, Value slot) {
    context.builder.store(ownVisit(context)[&Visit::values][slot].address(),
                          value.type() == ir::Type::Bool ? select(value, 1, 0) : value);
    meet(context, Visit::kSubgroup);
}

Value brought(Context& context, Value like, Value slot) {
    const Value value = context.builder.load(storedType(like), ownVisit(context)[&Visit::values][slot].address(),
                                             {.flags = ir::kVolatile});
    return like.type() == ir::Type::Bool ? notEqual(value, 0) : value;
}

} // namespace

Value shuffleAny(Value value, Value lane) {
    return value.type() == ir::Type::Bool ? notEqual(shuffle(select(value, 1, 0), lane), 0) : shuffle(value, lane);
}

SubgroupLanes::SubgroupLanes(Context& context)
    : context_(context), size_(context.program.strict.subgroupSize), meets_(meets(context)) {}

Value SubgroupLanes::mask(uint64_t bits) const {
    return size_ > kLanes ? context_.builder.int64(bits) : context_.builder.int32(static_cast<uint32_t>(bits));
}

Value SubgroupLanes::invocationId() const {
    const Value lane = context_.builder.lane();
    if (size_ < kLanes) {
        return lane & (size_ - 1);
    }
    return meets_ ? firstInvocation(context_) + lane : lane;
}

Value SubgroupLanes::ballot(Value condition) const {
    if (meets_) {
        meet(context_, Visit::kSubgroup, condition);
        return ownVisit(context_)[&Visit::votes].load();
    }
    const Value bits = ir::ballot(condition);
    if (size_ < kLanes) {
        return bits >> (context_.builder.lane() & ~(size_ - 1)) & allBits();
    }
    return size_ > kLanes ? convertUnsigned(bits, ir::Type::I64) : bits;
}

Value SubgroupLanes::shuffle(Value value, Value invocation) const {
    if (meets_) {
        bring(context_, value, invocationId());
        return brought(context_, value, invocation & (size_ - 1));
    }
    return shuffleAny(value, size_ < kLanes ? (context_.builder.lane() & ~(size_ - 1)) | (invocation & (size_ - 1))
                                            : invocation);
}

void SubgroupLanes::forEachBatch(Value value, FunctionRef<void(Value, Value, Value)> visit) const {
    if (!meets_) {
        return;
    }
    bring(context_, value, firstInvocation(context_));
    const Value lanes = ownVisit(context_)[&Visit::lanes].load();
    for (uint32_t first = 0; first < size_; first += kLanes) {
        const Value slot = context_.builder.int32(first);
        visit(slot, notEqual(lanes >> first & ((1U << kLanes) - 1), 0), brought(context_, value, slot));
    }
}

ir::Region beginCountedLoop(Context& context, ir::Flags flags) {
    ir::Builder& builder = context.builder;
    Tools::Loop& loop = context.tools.loops.emplace_back(Tools::Loop{++context.tools.stepCount});
    if (!meets(context)) {
        return builder.beginLoop(flags);
    }
    loop.rounds = builder.variable(builder.int32(0));
    const ir::Region region = builder.beginLoop(flags);
    loop.rounds.set(loop.rounds.get() + 1);
    return region;
}

void waitForSubgroup(Context& context) {
    if (meets(context)) {
        meet(context, Visit::kSubgroup);
    }
}

void waitForWorkgroup(Context& context) {
    meets(context) ? meet(context, Visit::kWorkgroupBarrier) : context.builder.barrier();
}

void leaveMeetings(Context& context) {
    if (meets(context)) {
        meet(context, Visit::kLeaving);
    }
}

uint32_t reserveMeetings(Context& context) {
    if (!needsMeetings(context)) {
        return 0;
    }
    hostAddress(context, &kAttend);
    context.info.hasBarriers = true;
    return static_cast<uint32_t>(roundUp(batchCountOf(context.info) * sizeof(Seat), kSeatsOffsetBytes));
}

} // namespace scoria::jit::spirv
