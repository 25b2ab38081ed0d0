#include "jit/spirv/storage/checks.hpp"

#include "jit/spirv/storage/memory.hpp"
#include "scoria/poison.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;
using Fault = ShaderFault::Kind;

/// An access is remembered as the number of barriers before it, over these bits for who made it.
constexpr uint32_t kInvocationBits = 16;

Value frameOf(Context& context, Value& frame, uint32_t sizeBytes) {
    if (!frame.isSet() || !context.builder.isVisible(frame.id())) {
        frame = context.builder.allocateScratch(sizeBytes);
    }
    return frame;
}

/// Invocations that can order their accesses among themselves count as one.
Value accessorOf(Context& context) {
    const Value invocation = context.stage.builtIn(BuiltIn::LocalInvocationIndex, 0);
    if (!context.findings.hasSubgroupBarriers) {
        return invocation;
    }
    const Value position = context.stage.builtIn(BuiltIn::SubgroupId, 0) * kLanes + context.builder.lane();
    return divideUnsigned(position, context.program.strict.subgroupSize);
}

} // namespace

Value hostAddress(Context& context, const void* object) {
    context.findings.hostAddresses = context.findings.hostAddresses.with(object);
    return context.builder.int64(reinterpret_cast<uintptr_t>(object));
}

std::optional<Checks> checksOf(Context& context) {
    if (context.program.addressChecker == nullptr) {
        return std::nullopt;
    }
    return Checks(*context.program.addressChecker, frameOf(context, context.tools.checkFrame, Checks::kFrameBytes),
                  context.resources.pushConstants, context.line);
}

// A null descriptor is read on purpose, and a helper invocation's index may come from outside its primitive.
void checkBounds(Context& context, const Object& pointer, uint32_t sizeBytes, Value isInside) {
    const bool isShared = pointer.type->storageClass == spv::StorageClassWorkgroup;
    const bool isWanted =
        isShared ? context.program.strict.isOn : isInBuffer(pointer) && context.program.notesBufferFaults;
    const std::optional<Checks> checks = isWanted ? checksOf(context) : std::nullopt;
    if (!checks) {
        return;
    }
    ShaderFault known = {.kind = isShared ? Fault::SharedMemory : Fault::Buffer, .sizeBytes = sizeBytes};
    if (const DescriptorBinding* binding = pointer.place.binding) {
        known.set = binding->set;
        known.binding = binding->layout.binding;
    }
    const Value isFault = notEqual(pointer.values[2], 0) & realInvocations(context) & !isInside;
    checks->note(isFault, known, pointer.values[1], pointer.values[2], isShared ? Value() : pointer.values[0]);
}

void checkIndex(Context& context, Value index, uint32_t length) {
    if (const std::optional<Checks> checks = context.program.strict.isOn ? checksOf(context) : std::nullopt) {
        checks->note(realInvocations(context) & !lessUnsigned(index, length), {Fault::Index}, index,
                     context.builder.int32(length));
    }
}

void checkForPoison(Context& context, ShaderFault known, Value value, Value predicate) {
    const StrictSettings& strict = context.program.strict;
    const bool isWord = value.type() == ir::Type::I32 || value.type() == ir::Type::F32;
    if (const std::optional<Checks> checks = strict.isOn && isWord ? checksOf(context) : std::nullopt) {
        const Value word = reinterpret(value, ir::Type::I32) & INT32_MAX;
        const Value isPoison = equal(word & ~kPoisonCauseMask, poisonWord(Poison::None, strict.seed));
        checks->note(isPoison & predicate, known, context.builder.int32(0), word);
    }
}

// Each word of shared memory has its last write and its last read. Another invocation's since the last barrier is a
// race.
void checkForRace(Context& context, ir::Address address, ir::Access access, Value stored) {
    const std::optional<SharedTools>& tools = context.info.sharedTools;
    if (context.isTrial || !tools || !tools->looksForRaces || !context.resources.mayLookForRaces || access.bytes != 0) {
        return;
    }
    ir::Builder& builder = context.builder;
    const Value shared = context.stage.sharedMemory();
    const Value isWatched =
        notEqual(builder.load(ir::Type::I32, {shared, {}, tools->variableBytes}, ir::kAlwaysThere), 0);
    const ir::Region region = builder.beginBlock();
    builder.breakIf(region, !isWatched, ir::kUsual);
    builder.breakIf(region, !access.predicate);

    const Value offset = toInt(address.base - shared) + address.offset + address.displacement;
    // Each history is laid out as the variables are, so an access that is one vector stays one there.
    const ir::Address lastWrite = address.plus(tools->historyOffset);
    const ir::Address lastRead = lastWrite.plus(tools->variableBytes);
    const Value own = (context.tools.barrierCount.get() + 1) << kInvocationBits | accessorOf(context);
    const auto isOthers = [&](ir::Address last) {
        const Value difference = builder.load(ir::Type::I32, last) ^ own;
        return lessUnsigned(difference - 1, (1U << kInvocationBits) - 1);
    };
    Value isRace = isOthers(lastWrite);
    if (!stored.isSet()) {
        // Several readers count as one who is nobody. Those of this batch show when one's mark has covered another's.
        const Value followsOthers = isOthers(lastRead);
        builder.store(lastRead, own);
        builder.fence(ir::Ordering::Relaxed);
        builder.store(lastRead, own | ((1U << kInvocationBits) - 1), {followsOthers | isOthers(lastRead)});
    } else if (stored.type() != ir::Type::Bool) {
        // Nobody can tell a store of what is there already, or the order of two of one value.
        const auto differs = [&] {
            const ir::Type bits =
                stored.type() == ir::Type::I64 || stored.type() == ir::Type::F64 ? ir::Type::I64 : ir::Type::I32;
            return notEqual(builder.load(bits, address), reinterpret(stored, bits));
        };
        const Value changes = differs();
        isRace = (isRace | isOthers(lastRead)) & changes;
        builder.store(lastWrite, own, {changes});
        builder.store(address, stored);
        builder.fence(ir::Ordering::Relaxed);
        isRace = isRace | differs();
    }
    builder.fence(ir::Ordering::Relaxed);
    if (const std::optional<Checks> checks = checksOf(context)) {
        checks->note(isRace, {Fault::Race}, offset, builder.int32(0));
    }
    builder.end(region);
}

void countBarrier(Context& context) {
    if (const ir::Variable& count = context.tools.barrierCount; count.isSet()) {
        count.set(count.get() + 1);
    }
}

} // namespace scoria::jit::spirv
