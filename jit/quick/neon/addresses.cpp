#include "jit/quick/neon/frame.hpp"
#include "jit/quick/neon/memory.hpp"

#include <utility>

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::kNone;

constexpr int32_t kMaxStride = 1 << 24;
constexpr std::array<std::byte, ir::kMaxGroupBytes + 8> kZeros = {};

} // namespace

Addresses::Addresses(Values& values) : values(values) {
    values.out.offset(a64::x0, kBlob, values.out.addData(kZeros));
    astray_[0] = values.broadcast(a64::x0);
    values.out.offset(a64::x0, kCallFrame, offsetof(CallFrame, discard));
    astray_[1] = values.broadcast(a64::x0);
}

void Addresses::load(const a64::Gp& address, const ir::Instruction& access, int64_t displacement, bool addsOffset) {
    values.extract(address, access.a);
    if (addsOffset && access.b != kNone) {
        values.extract(a64::x1, access.b);
        values.out.emit(Inst::kIdAdd, address, address, a64::x1);
    }
    values.out.offset(address, address, displacement);
}

a64::Mem Addresses::first(const ir::Instruction& access, uint32_t offset) {
    // What is left for the instruction is a whole number of vectors, and within its reach.
    const int64_t within = firstByte(access) & 0x7ff0;
    const Contents wanted = {access.a, access.b, kNone, firstByte(access) - within, values.out.stretch()};
    if (std::exchange(inX6_, wanted) != wanted) {
        load(a64::x6, access, firstByte(access) - within, true);
    }
    return values.out.reach(a64::x6, within + offset);
}

void Addresses::prefetch(const ir::Instruction& access) {
    load(a64::x0, access, firstByte(access), true);
    constexpr uint32_t kPrefetchAtX0 = 0xf9800000; // PRFM PLDL1KEEP, [x0]
    values.out.add(Form::Word, kPrefetchAtX0, {});
}

a64::Mem Addresses::uniform(const ir::Instruction& access) {
    // Rounding the displacement lets the members of one matrix or structure share the address.
    const bool isLoad = access.op == ir::Op::Load;
    const int64_t within = isLoad ? firstByte(access) & (ir::kMaxGroupBytes - 1) : 0;
    const a64::Gp address = isLoad ? a64::x5 : a64::x0;
    const Contents wanted = {access.a, access.b, access.c, firstByte(access) - within, values.out.stretch()};
    if (!isLoad || std::exchange(inX5_, wanted) != wanted) {
        load(address, access, firstByte(access) - within, true);
        if (access.c != kNone) {
            values.extract(a64::w1, access.c);
            values.extractPair(a64::x2, astray_[isLoad ? 0 : 1], 0);
            values.out.emit(Inst::kIdCmp, a64::w1, imm(0));
            values.out.add(Form::Read, Inst::kIdCsel, address, address, a64::x2,
                           imm(static_cast<uint32_t>(a64::CondCode::kNE)));
        }
    }
    return values.out.reach(address, within, access.detail);
}

void Addresses::beginLanes(const ir::Instruction& access, bool masks) {
    Listing& out = values.out;
    const ir::Shape offsets = values.shapes.of(access.b);
    stride_.reset();
    offsets_ = kNone;
    addedToBase_ = 0;
    if (!masks && values.shapes.isUniform(access.a)) {
        const bool isLinear = !offsets.isVarying && offsets.stride > -kMaxStride && offsets.stride < kMaxStride;
        load(a64::x0, access, firstByte(access), isLinear);
        stride_ = isLinear ? std::optional(offsets.stride) : std::nullopt;
        offsets_ = access.b;
        return;
    }
    Vector base;
    for (uint32_t pair = 0; pair < wholeAddresses_.size(); ++pair) {
        if (pair < values.partCount(access.a)) {
            base = values.part(access.a, pair);
            base = access.immediate == 0 ? base : out.onLanes(Inst::kIdAdd_v, 8, base, out.splatPair(access.immediate));
        }
        Vector whole = base;
        if (access.b != kNone) {
            whole = out.onLanes(Inst::kIdAdd_v, 8, base, values.widen(Inst::kIdSxtl_v, access.b, pair));
        }
        if (masks) {
            whole = out.select(values.mask(access.c, pair, 8), whole, astray_[access.op == ir::Op::Load ? 0 : 1]);
        }
        wholeAddresses_[pair] = whole;
    }
}

a64::Mem Addresses::lane(uint32_t number, int64_t offset, uint32_t bytes) {
    if (stride_) {
        return values.out.reach(a64::x0, offset + int64_t{*stride_} * number, bytes);
    }
    if (offsets_ != kNone) {
        values.out.offset(a64::x0, a64::x0, offset - std::exchange(addedToBase_, offset));
        values.extract(a64::x1, offsets_, number);
        return a64::ptr(a64::x0, a64::x1);
    }
    values.extractPair(a64::x1, wholeAddresses_[number / 2], number % 2);
    return values.out.reach(a64::x1, offset, bytes);
}

} // namespace scoria::jit::quick
