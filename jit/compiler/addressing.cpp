#include "jit/compiler/addressing.hpp"

namespace scoria::compiler {
namespace {

static_assert(kMaxGroupBytes <= Emitter::kZeroBytes);

/// The factors of an offset that is an index, counting up by lane, times a uniform step. kNone for any other offset.
std::pair<ir::Id, ir::Id> evenSteps(const Values& values, ir::Id offset) {
    if (!values.shapes().of(offset).isVarying || values.code()[offset].op != ir::Op::Multiply ||
        !values.hasOperandsOf(offset)) {
        return {ir::kNone, ir::kNone};
    }
    const ir::Instruction& product = values.code()[offset];
    const auto [index, step] =
        values.shapes().isUniform(product.a) ? std::pair(product.b, product.a) : std::pair(product.a, product.b);
    const bool isEven = values.shapes().of(index) == ir::Shape{.stride = 1} && values.shapes().isUniform(step);
    return {index, isEven ? step : ir::kNone};
}

} // namespace

Node MemoryContext::firstAddress(const ir::Instruction& access) {
    Node address = emitter.cast(LLVMIntToPtr, values.scalar(access.a), emitter.pointer());
    if (access.b != ir::kNone) {
        address = emitter.advance(address, values.scalar(access.b));
    }
    return emitter.advance(address, firstByte(access));
}

Node MemoryContext::allAddresses(const ir::Instruction& access) {
    Node addresses = values.shapes().isUniform(access.a)
                         ? emitter.splat(emitter.binary(LLVMAdd, values.scalar(access.a), access.immediate))
                         : emitter.binary(LLVMAdd, values.vector(access.a), access.immediate);
    if (access.b == ir::kNone) {
        return addresses;
    }
    return emitter.binary(LLVMAdd, addresses, emitter.cast(LLVMSExt, values.vector(access.b), typeOf(addresses)));
}

// Addresses pass through memory, as a scalar load is cheaper than taking a lane out of a vector register. Being
// volatile keeps LLVM from undoing that, and from holding 16 addresses in registers.
LaneAddresses::LaneAddresses(MemoryContext& context, const ir::Instruction& access, Node condition)
    : context_(context), e_(context.emitter), buffer_(context.addressBuffer),
      offsetShape_(context.values.shapes().of(access.b)) {
    Values& values = context.values;
    if (condition != nullptr || !values.shapes().isUniform(access.a)) {
        Node addresses = context.allAddresses(access);
        if (condition != nullptr) {
            Node harmless = access.op == ir::Op::Load ? e_.zeros() : context.discardBuffer;
            addresses = e_.select(condition, addresses, e_.splat(e_.cast(LLVMPtrToInt, harmless, e_.integer(64))));
        }
        e_.store(addresses, buffer_, true);
        context.offsets = {};
    } else if (const auto [index, step] = evenSteps(values, access.b); step != ir::kNone) {
        step_ = e_.cast(LLVMSExt, values.scalar(step), e_.integer(64));
        base_ = e_.advance(e_.cast(LLVMIntToPtr, values.scalar(access.a), e_.pointer()), firstByte(access));
        base_ = e_.advance(base_, e_.binary(LLVMMul, values.scalar(index), values.scalar(step)));
    } else if (offsetShape_.isVarying) {
        base_ = e_.advance(e_.cast(LLVMIntToPtr, values.scalar(access.a), e_.pointer()), firstByte(access));
        Node offsets = values.vector(access.b);
        Label block = LLVMGetInsertBlock(e_.builder());
        if (context.offsets.vector != offsets || context.offsets.block != block) {
            e_.store(offsets, buffer_, true);
            context.offsets = {offsets, block};
        }
        if ((access.flags & ir::kSweeps) != 0) {
            prefetchAhead();
        }
    } else {
        base_ = context.firstAddress(access);
    }
}

Node LaneAddresses::offsetOf(uint32_t lane) {
    // There are not the registers to keep more.
    constexpr uint32_t kMaxKeptLanes = 8;
    Node& kept = context_.offsets.lanes[lane];
    if (kept == nullptr || e_.width() > kMaxKeptLanes) {
        kept = e_.cast(LLVMSExt, e_.load(e_.integer(32), e_.advance(buffer_, 4 * int64_t{lane}), true), e_.integer(64));
    }
    return kept;
}

// Lane 2 is the pixel below lane 0, so this reaches two rows of blocks down the tile. Texels mostly come from the last
// level of cache, and the hardware sees no stream in them.
void LaneAddresses::prefetchAhead() {
    constexpr uint32_t kRowsAhead = 8;
    for (uint32_t first = 0; first < e_.width(); first += 8) {
        Node here = offsetOf(first);
        Node step = e_.binary(LLVMSub, offsetOf(first + 2), here);
        e_.prefetch(e_.advance(e_.advance(base_, here), e_.binary(LLVMMul, step, kRowsAhead)));
    }
}

Node LaneAddresses::at(uint32_t lane, int64_t bytes) {
    if (base_ == nullptr) {
        return e_.advance(e_.load(e_.pointer(), e_.advance(buffer_, 8 * int64_t{lane}), true), bytes);
    }
    if (step_ != nullptr) {
        return e_.advance(e_.advance(base_, e_.binary(LLVMMul, step_, lane)), bytes);
    }
    if (offsetShape_.isVarying) {
        return e_.advance(e_.advance(base_, offsetOf(lane)), bytes);
    }
    return e_.advance(base_, int64_t{offsetShape_.stride} * lane + bytes);
}

std::array<Node, 4> transposeQuads(Emitter& emitter, const std::array<Node, 4>& rows) {
    const uint32_t length = lengthOf(rows[0]);
    // Alternates runs of `run` words from the low or high half of each 128 bits of a and b.
    const auto interleave = [&](Node a, Node b, uint32_t run, uint32_t half) {
        return emitter.shuffle(a, b, length, [&](uint32_t i) {
            const uint32_t word = run == 1 ? i % 4 / 2 : i % 2;
            return (i % 4 / run % 2) * length + i / 4 * 4 + half * 2 + word;
        });
    };
    std::array<Node, 4> columns = {};
    for (uint32_t half = 0; half < 2; ++half) {
        Node first = interleave(rows[0], rows[1], 1, half);
        Node second = interleave(rows[2], rows[3], 1, half);
        columns[2 * size_t{half}] = interleave(first, second, 2, 0);
        columns[2 * size_t{half} + 1] = interleave(first, second, 2, 1);
    }
    return columns;
}

} // namespace scoria::compiler
