#include "jit/compiler/packed.hpp"

#include "jit/ir/op_table.hpp"

#include <optional>

namespace scoria::compiler {
namespace {

using ir::Op;

Node split(Emitter& e, Node words, uint32_t bits) {
    return e.bitcast(words, vectorOf(e.integer(bits), lengthOf(words) * 32 / bits));
}

Node onHalves(Emitter& e, std::string_view intrinsic, Node a, Node b) {
    Node halves = split(e, a, 16);
    return e.bitcast(e.intrinsic(intrinsic, {typeOf(halves)}, {halves, split(e, b, 16)}), typeOf(a));
}

/// Runs an instruction that has a name for each width of register. A scalar takes the first lane of the narrowest.
Node onRegisters(Emitter& e, std::array<const char*, 3> names, Node a, Node b) {
    const auto apply = [&](const char* name, Node first, Node second) {
        Node halves = split(e, first, 16);
        return e.bitcast(e.intrinsic(name, {}, {halves, split(e, second, 16)}), typeOf(first));
    };
    if (!isVector(a)) {
        Node first = e.build(std::array{a, a, a, a});
        return e.extract(apply(names[0], first, e.build(std::array{b, b, b, b})), 0U);
    }
    const char* name = forVectorWidth(e.target(), names[0], names[1], names[2]);
    return e.byRegisters(a, b, [&](Node first, Node second) { return apply(name, first, second); });
}

/// MultiplyPairs or DotPairs from the whole products, which NEON makes four at a time.
Node fromProducts(Emitter& e, Op op, Node a, Node b) {
    const auto apply = [&](Node first, Node second) {
        const auto ofHalf = [&](uint32_t start) {
            return e.intrinsic(op == Op::DotPairs ? "llvm.aarch64.neon.smull" : "llvm.aarch64.neon.umull",
                               {typeOf(first)},
                               {e.slice(split(e, first, 16), start, 4), e.slice(split(e, second, 16), start, 4)});
        };
        Node low = ofHalf(0);
        Node high = ofHalf(4);
        if (op == Op::DotPairs) {
            return e.intrinsic("llvm.aarch64.neon.addp", {typeOf(low)}, {low, high});
        }
        return e.bitcast(e.shuffle(split(e, low, 16), split(e, high, 16), 8, [](uint32_t i) { return 2 * i + 1; }),
                         typeOf(low));
    };
    if (!isVector(a)) {
        Node first = e.build(std::array{a, a, a, a});
        return e.extract(apply(first, e.build(std::array{b, b, b, b})), 0U);
    }
    return e.byRegisters(a, b, apply);
}

/// The word in every lane, if it is one constant.
std::optional<uint64_t> constantWord(Emitter& e, Node node) {
    Node first = LLVMIsConstant(node) != 0 && isVector(node) ? e.extract(node, 0U) : node;
    if (LLVMIsAConstantInt(first) == nullptr ||
        node != integerConstant(typeOf(node), LLVMConstIntGetZExtValue(first))) {
        return std::nullopt;
    }
    return LLVMConstIntGetZExtValue(first);
}

Node shuffleBytesByShifts(Emitter& e, Node a, Node b, Node choices) {
    Node result = LLVMConstNull(typeOf(a));
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        Node choice = e.binary(LLVMAnd, e.binary(LLVMLShr, choices, shift), 255);
        const auto isBelow = [&](uint32_t limit) {
            return e.compare(LLVMIntULT, choice, integerConstant(typeOf(a), limit));
        };
        Node source = e.select(isBelow(8), b, LLVMConstNull(typeOf(a)));
        source = e.select(isBelow(4), a, source);
        Node byte =
            e.binary(LLVMAnd, e.binary(LLVMLShr, source, e.binary(LLVMShl, e.binary(LLVMAnd, choice, 3), 3)), 255);
        result = e.binary(LLVMOr, result, e.binary(LLVMShl, byte, shift));
    }
    return result;
}

Node shuffleBytes(Emitter& e, Node a, Node b, Node choices) {
    const std::optional<uint64_t> known = constantWord(e, choices);
    if (!known || !isVector(a)) {
        return shuffleBytesByShifts(e, a, b, choices);
    }
    // A shift and a blend, where LLVM would take three shuffles.
    if (a != b && (*known == 0x05040100 || *known == 0x07060302)) {
        Node low = split(e, *known == 0x05040100 ? a : e.binary(LLVMLShr, a, 16), 16);
        Node high = split(e, *known == 0x05040100 ? e.binary(LLVMShl, b, 16) : b, 16);
        return e.bitcast(e.shuffle(low, high, lengthOf(low), [&](uint32_t i) { return i + i % 2 * lengthOf(low); }),
                         typeOf(a));
    }
    const uint32_t length = 4 * lengthOf(a);
    const auto choiceFor = [&](uint32_t i) { return static_cast<uint32_t>(*known >> i % 4 * 8 & 255); };
    Node first = split(e, a, 8);
    Node picked = e.shuffle(first, split(e, b, 8), length,
                            [&](uint32_t i) { return choiceFor(i) / 4 % 2 * length + i / 4 * 4 + choiceFor(i) % 4; });
    Node bytes = e.shuffle(picked, LLVMConstNull(typeOf(picked)), length,
                           [&](uint32_t i) { return choiceFor(i) < 8 ? i : length + i; });
    return e.bitcast(bytes, typeOf(a));
}

} // namespace

Node emitPacked(Emitter& emitter, Op op, Node a, Node b, Node c) {
    if (emitter.isArm64() && (op == Op::MultiplyPairs || op == Op::DotPairs)) {
        return fromProducts(emitter, op, a, b);
    }
    switch (op) {
    case Op::AddPairs: return onHalves(emitter, "llvm.uadd.sat", a, b);
    case Op::SubtractPairs: return onHalves(emitter, "llvm.usub.sat", a, b);
    case Op::MaxPairs: return onHalves(emitter, "llvm.smax", a, b);
    case Op::MultiplyPairs:
        return onRegisters(emitter,
                           {"llvm.x86.sse2.pmulhu.w", "llvm.x86.avx2.pmulhu.w", "llvm.x86.avx512.pmulhu.w.512"}, a, b);
    case Op::DotPairs:
        return onRegisters(emitter,
                           {"llvm.x86.sse2.pmadd.wd", "llvm.x86.avx2.pmadd.wd", "llvm.x86.avx512.pmaddw.d.512"}, a, b);
    case Op::ShuffleBytes: return shuffleBytes(emitter, a, b, c);
    case Op::Select:
    case SCORIA_NUMBER_OPS:
    case SCORIA_INTEGER_OPS:
    case SCORIA_FLOAT_OPS:
    case SCORIA_CONVERSION_OPS:
    case SCORIA_NON_ARITHMETIC_OPS: break;
    }
    refuseOperation(op);
}

} // namespace scoria::compiler
