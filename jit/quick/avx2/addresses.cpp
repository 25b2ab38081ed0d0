#include "jit/quick/avx2/frame.hpp"
#include "jit/quick/avx2/memory.hpp"

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::kNone;

constexpr int32_t kMaxStride = 1 << 24;
constexpr std::array<std::byte, ir::kMaxGroupBytes + 8> kZeros = {};

} // namespace

Addresses::Addresses(Values& values) : values(values), zeros_(values.out.data(kZeros)) {
    for (size_t i = 0; i < 2; ++i) {
        values.out.emit(kIdLea, x86::rax, i == 0 ? zeros_ : inCallFrame(offsetof(CallFrame, discard)));
        astray_[i] = values.broadcast(x86::rax);
    }
}

void Addresses::add(const x86::Gp& address, int64_t bytes) {
    if (bytes != static_cast<int32_t>(bytes)) {
        values.out.emit(kIdMov, x86::rcx, imm(bytes));
        values.out.emit(kIdAdd, address, x86::rcx);
    } else if (bytes != 0) {
        values.out.emit(kIdAdd, address, imm(bytes));
    }
}

void Addresses::load(const x86::Gp& address, const ir::Instruction& access, int64_t displacement, bool addsOffset) {
    values.extract(address, access.a);
    if (addsOffset && access.b != kNone) {
        values.extract(x86::ecx, access.b);
        values.out.emit(kIdMovsxd, x86::rcx, x86::ecx);
        values.out.emit(kIdAdd, address, x86::rcx);
    }
    add(address, displacement);
}

x86::Mem Addresses::first(const ir::Instruction& access) {
    const int64_t within = firstByte(access) & (kMaxStride - 1);
    const Contents wanted = {access.a, access.b, kNone, firstByte(access) - within, values.out.stretch()};
    if (std::exchange(inRdi_, wanted) != wanted) {
        load(x86::rdi, access, firstByte(access) - within, true);
    }
    return x86::ptr(x86::rdi, static_cast<int32_t>(within));
}

x86::Mem Addresses::uniform(const ir::Instruction& access) {
    // Rounding the displacement lets the members of one matrix or structure share the address.
    const bool isLoad = access.op == ir::Op::Load;
    const int64_t within = isLoad ? firstByte(access) & (ir::kMaxGroupBytes - 1) : 0;
    const x86::Gp address = isLoad ? x86::rsi : x86::rax;
    const Contents wanted = {access.a, access.b, access.c, firstByte(access) - within, values.out.stretch()};
    if (!isLoad || std::exchange(inRsi_, wanted) != wanted) {
        load(address, access, firstByte(access) - within, true);
        if (access.c != kNone) {
            values.extract(x86::ecx, access.c);
            values.out.emit(kIdTest, x86::ecx, x86::ecx);
            values.out.emit(kIdCmovz, address, Listing::home(astray_[isLoad ? 0 : 1], 0, 8));
        }
    }
    return x86::ptr(address, static_cast<int32_t>(within), access.detail);
}

void Addresses::beginLanes(const ir::Instruction& access, bool masks) {
    Listing& out = values.out;
    const ir::Shape offsets = values.shapes.of(access.b);
    stride_.reset();
    offsets_ = kNone;
    if (!masks && values.shapes.isUniform(access.a)) {
        const bool isLinear = !offsets.isVarying && offsets.stride > -kMaxStride && offsets.stride < kMaxStride;
        load(x86::rax, access, firstByte(access), isLinear);
        stride_ = isLinear ? std::optional(offsets.stride) : std::nullopt;
        offsets_ = access.b;
        return;
    }
    for (uint32_t quad = 0; quad < kLanes / 4; ++quad) {
        Vector whole = values.part(access.a, quad);
        if (access.b != kNone) {
            whole = out.defineCommuting(kIdVpaddq, out.define(kIdVpmovsxdq, values.quad(access.b, quad)), whole);
        }
        if (access.immediate != 0) {
            whole = out.define(kIdVpaddq, whole, out.splatPair(access.immediate));
        }
        if (masks) {
            const Vector mask = values.mask(access.c, quad, 8);
            whole = out.define(kIdVblendvps, astray_[access.op == ir::Op::Load ? 0 : 1], whole, mask);
        }
        wholeAddresses_[quad] = whole;
    }
}

x86::Mem Addresses::lane(uint32_t number, int64_t offset, uint32_t bytes) {
    const auto displacement = static_cast<int32_t>(offset);
    if (stride_) {
        return x86::ptr(x86::rax, displacement + *stride_ * static_cast<int32_t>(number), bytes);
    }
    if (offsets_ != kNone) {
        const Vector offsets = values.part(offsets_, number / kVectorLanes);
        values.out.emit(kIdMovsxd, x86::rcx, Listing::home(offsets, number % kVectorLanes * 4, 4));
        return x86::ptr(x86::rax, x86::rcx, 0, displacement, bytes);
    }
    values.out.emit(kIdMov, x86::rcx, Listing::home(wholeAddresses_[number / 4], number % 4 * 8, 8));
    return x86::ptr(x86::rcx, displacement, bytes);
}

} // namespace scoria::jit::quick
