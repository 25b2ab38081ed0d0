// Each operation is a plain loop over the lanes, which the C++ compiler vectorises once for each instruction set.
#include "jit/interpreter/steps.hpp"

#include "jit/ir/semantics.hpp"
#include "scoria/limits.hpp"

#include <atomic>
#include <cstring>
#include <utility>

// An attribute takes only a literal.
#define SCORIA_AVX2 "avx2,fma"
#define SCORIA_AVX512 "avx2,fma,avx512f,avx512bw,avx512dq,avx512vl"

namespace scoria::jit {
namespace {

using ir::Op;
using ir::semantics::Bits;

/// Registers hold values of any type, one after another.
template <typename T>
struct [[gnu::may_alias]] alignas(64) Lanes {
    T lane[kLanes];
};

class Operands {
public:
    Operands(const Step* step, std::byte* registers) : step(*step), registers_(registers) {}

    template <typename T>
    [[nodiscard]] const Lanes<T>& at(uint32_t offset) const {
        return *reinterpret_cast<const Lanes<T>*>(registers_ + offset);
    }

    /// The result may share a register with an operand, so it is written only when all lanes are known.
    template <typename T, typename Compute>
    void produce(const Compute& compute) const {
        T result[kLanes];
#pragma GCC unroll 1
        for (uint32_t i = 0; i < kLanes; ++i) {
            result[i] = compute(i);
        }
        write(result);
    }

    /// For lanes that are found one by one. Written out, they are put together in registers, where a loop would make
    /// the next step wait for 16 small stores to reach the cache.
    template <typename T, typename Compute>
    void produceUnrolled(const Compute& compute) const {
        [&]<size_t... kLane>(std::index_sequence<kLane...>) {
            const T result[] = {static_cast<T>(compute(kLane))...};
            write(result);
        }(std::make_index_sequence<kLanes>{});
    }

    template <typename T>
    void broadcast(T value) const {
        produce<T>([&](uint32_t) { return value; });
    }

    [[nodiscard]] bool holds(uint32_t i) const { return at<uint32_t>(step.c).lane[i] != 0; }

    [[nodiscard]] void* address(uint32_t i) const {
        const auto offset = static_cast<uint64_t>(int64_t{at<int32_t>(step.b).lane[i]});
        return reinterpret_cast<void*>(at<uint64_t>(step.a).lane[i] + offset + step.immediate);
    }

    [[nodiscard]] BatchContext& context() const { return *reinterpret_cast<BatchContext*>(registers_); }

    const Step& step;

private:
    /// For AVX2, GCC makes a memcpy of 16-byte stores, and the next step's 32-byte loads would wait for the cache.
    template <typename T>
    void write(const T (&result)[kLanes]) const {
        auto& lanes = *reinterpret_cast<Lanes<T>*>(registers_ + step.result);
#pragma GCC unroll 1
        for (uint32_t i = 0; i < kLanes; ++i) {
            lanes.lane[i] = result[i];
        }
    }

    std::byte* registers_;
};

template <typename Body>
[[gnu::flatten]] const Step* runPortable(const Step* step, std::byte* registers) {
    Body{}(Operands(step, registers));
    return step + 1;
}

#if defined(__aarch64__)
/// Code that is built for any ARM64 CPU uses all of NEON.
template <typename Body>
Handler handlerOf(Target /*target*/, Body) {
    return runPortable<Body>;
}
#else
template <typename Body>
[[gnu::flatten, gnu::target(SCORIA_AVX2)]] const Step* runAvx2(const Step* step, std::byte* registers) {
    Body{}(Operands(step, registers));
    return step + 1;
}

template <typename Body>
[[gnu::flatten, gnu::target(SCORIA_AVX512)]] const Step* runAvx512(const Step* step, std::byte* registers) {
    Body{}(Operands(step, registers));
    return step + 1;
}

template <typename Body>
Handler handlerOf(Target target, Body) {
    return forVectorWidth<Handler>(target, runPortable<Body>, runAvx2<Body>, runAvx512<Body>);
}
#endif

template <typename Lambda, typename Result, typename... Types>
void applyToLanes(const Operands& in, Result (Lambda::*)(Types...) const) {
    const uint32_t offsets[] = {in.step.a, in.step.b, in.step.c};
    [&]<size_t... kIndex>(std::index_sequence<kIndex...>) {
        in.produce<Result>([&](uint32_t i) { return Lambda{}(in.at<Types>(offsets[kIndex]).lane[i]...); });
    }(std::index_sequence_for<Types...>{});
}

template <typename Lambda>
struct Arithmetic {
    void operator()(const Operands& in) const { applyToLanes(in, &Lambda::operator()); }
};

/// The same as an Arithmetic on F32, with a type that can be named.
template <Op kOp>
struct OnFloats {
    static constexpr Op kOperation = kOp;

    void operator()(const Operands& in) const {
        ir::semantics::visitNumber<float>(kOp, ir::Type::F32,
                                          [&]<typename Lambda>(Lambda) { Arithmetic<Lambda>{}(in); });
    }
};

/// About half the steps of a shader are these few. The loop tests for them, as some CPUs predict a long series of
/// branches well but not one of indirect calls: on AMD's Zen 3, a call takes three times as long as its work.
template <typename... Bodies>
struct CommonSteps {
    static Handler find(Op op, Target target) {
        Handler found = nullptr;
        ((found = op == Bodies::kOperation ? handlerOf(target, Bodies{}) : found), ...);
        return found;
    }

    template <Target kTarget>
    static uint64_t run(const Step* step, std::byte* registers) {
        uint64_t count = 0;
        for (; step != nullptr; ++count) {
            const Handler handler = step->handler;
            const bool isDone =
                ((handler == handlerOf(kTarget, Bodies{}) && (Bodies{}(Operands(step, registers)), true)) || ...);
            step = isDone ? step + 1 : handler(step, registers);
        }
        return count;
    }
};
using Common = CommonSteps<OnFloats<Op::Fma>, OnFloats<Op::Multiply>, OnFloats<Op::Subtract>, OnFloats<Op::Add>>;

[[gnu::flatten]] uint64_t loopPortable(const Step* step, std::byte* registers) {
    return Common::run<kPortableTarget>(step, registers);
}

#if defined(__x86_64__)
[[gnu::flatten, gnu::target(SCORIA_AVX2)]] uint64_t loopAvx2(const Step* step, std::byte* registers) {
    return Common::run<kAvx2Target>(step, registers);
}

[[gnu::flatten, gnu::target(SCORIA_AVX512)]] uint64_t loopAvx512(const Step* step, std::byte* registers) {
    return Common::run<kAvx512Target>(step, registers);
}
#endif

template <typename Stored>
Stored readLane(const Operands& in, uint32_t i) {
    Stored value = 0;
    if (in.holds(i)) {
        std::memcpy(&value, in.address(i), sizeof(value));
    }
    return value;
}

template <typename Stored>
void writeLane(const Operands& in, uint32_t i) {
    if (in.holds(i)) {
        std::memcpy(in.address(i), &in.at<Bits<Stored>>(in.step.d).lane[i], sizeof(Stored));
    }
}

template <typename Stored>
Handler access(Op op, StepTraits traits, Target target) {
    if (op == Op::Load && traits.isUniform) {
        return handlerOf(target, [](const Operands& in) { in.broadcast<Bits<Stored>>(readLane<Stored>(in, 0)); });
    }
    if (traits.isPlainLoad) {
        return handlerOf(target, [](const Operands& in) {
            const auto* base =
                reinterpret_cast<const std::byte*>(in.at<uint64_t>(in.step.a).lane[0] + in.step.immediate);
            in.produceUnrolled<Bits<Stored>>([&](uint32_t i) {
                Stored value;
                std::memcpy(&value, base + in.at<int32_t>(in.step.b).lane[i], sizeof(value));
                return value;
            });
        });
    }
    if (op == Op::Load) {
        return handlerOf(target, [](const Operands& in) {
            in.produce<Bits<Stored>>([&](uint32_t i) { return readLane<Stored>(in, i); });
        });
    }
    if (traits.isUniform) {
        return handlerOf(target, [](const Operands& in) { writeLane<Stored>(in, 0); });
    }
    return handlerOf(target, [](const Operands& in) {
        for (uint32_t i = 0; i < kLanes; ++i) {
            writeLane<Stored>(in, i);
        }
    });
}

Handler access(const ir::Instruction& instruction, StepTraits traits, Target target) {
    switch (instruction.detail) {
    case 1: return access<uint8_t>(instruction.op, traits, target);
    case 2: return access<uint16_t>(instruction.op, traits, target);
    case 4: return access<uint32_t>(instruction.op, traits, target);
    default: return access<uint64_t>(instruction.op, traits, target);
    }
}

/// Sequentially consistent, which is as strong as any ordering.
template <typename T, ir::AtomicOp kOp>
const Step* atomic(const Step* step, std::byte* registers) {
    const Operands in(step, registers);
    in.produce<T>([&](uint32_t i) {
        if (!in.holds(i)) {
            return T{0};
        }
        const std::atomic_ref<T> memory(*static_cast<T*>(in.address(i)));
        const T value = in.at<T>(step->d).lane[i];
        const T comparator = in.at<T>(step->e).lane[i];
        T old = memory.load();
        while (!memory.compare_exchange_weak(old, ir::semantics::applyAtomic(kOp, old, value, comparator))) {
        }
        return old;
    });
    return step + 1;
}

template <typename T, size_t... kOp>
Handler atomic(uint8_t op, std::index_sequence<kOp...>) {
    static constexpr Handler kHandlers[] = {atomic<T, static_cast<ir::AtomicOp>(kOp)>...};
    return kHandlers[op];
}

/// The operations that move values of either size without looking at them.
template <typename T>
Handler move(Op op, Target target) {
    if (op == Op::Declare) {
        return handlerOf(target, [](const Operands& in) { in.broadcast(T{0}); });
    }
    if (op == Op::QuadSwizzle) {
        return handlerOf(target, [](const Operands& in) {
            const uint64_t pattern = in.step.immediate;
            const uint64_t sources[] = {pattern & 3, pattern >> 2 & 3, pattern >> 4 & 3, pattern >> 6 & 3};
            in.produceUnrolled<T>([&](uint32_t i) { return in.at<T>(in.step.a).lane[(i & 12) + sources[i & 3]]; });
        });
    }
    if (op == Op::Shuffle) {
        return handlerOf(target, [](const Operands& in) {
            in.produce<T>(
                [&](uint32_t i) { return in.at<T>(in.step.a).lane[in.at<uint32_t>(in.step.b).lane[i] & 15]; });
        });
    }
    return handlerOf(
        target, [](const Operands& in) { in.produce<T>([&](uint32_t i) { return in.at<T>(in.step.a).lane[i]; }); });
}

uint32_t laneBits(const Operands& in) {
    uint32_t bits = 0;
#pragma GCC unroll 1
    for (uint32_t i = 0; i < kLanes; ++i) {
        bits |= in.at<uint32_t>(in.step.a).lane[i] << i;
    }
    return bits;
}

void call(const Operands& in) {
    const auto first = [&](uint32_t offset) { return in.at<uint64_t>(offset).lane[0]; };
    const auto function = reinterpret_cast<void (*)(uint64_t, uint64_t, uint64_t)>(first(in.step.a));
    function(first(in.step.b), first(in.step.c), first(in.step.d));
}

const Step* jump(const Step* step, std::byte*) {
    return step + static_cast<ptrdiff_t>(step->immediate);
}

const Step* jumpIf(const Step* step, std::byte* registers) {
    return Operands(step, registers).at<uint32_t>(step->b).lane[0] != 0 ? jump(step, registers) : step + 1;
}

const Step* waitAtBarrier(const Step* step, std::byte* registers) {
    Operands(step, registers).context().resume = step + 1;
    return nullptr;
}

} // namespace

StepLoop stepLoopFor([[maybe_unused]] Target target) {
#if defined(__aarch64__)
    return loopPortable;
#else
    return forVectorWidth<StepLoop>(target, loopPortable, loopAvx2, loopAvx512);
#endif
}

const Step* stop(const Step* step, std::byte* registers) {
    Operands(step, registers).context().resume = nullptr;
    return nullptr;
}

const Step* repeatUnlessStopped(const Step* step, std::byte* registers) {
    const bool isStopped = Operands(step, registers).context().stopFlag->load(std::memory_order_relaxed);
    return isStopped ? stop(step, registers) : jump(step, registers);
}

Handler handlerFor(const ir::Instruction& instruction, StepTraits traits, Target target) {
    using In = const Operands&;
    switch (instruction.op) {
    case Op::Argument: return handlerOf(target, [](In in) { in.broadcast(in.context().arguments[in.step.immediate]); });
    case Op::Batch: return handlerOf(target, [](In in) { in.broadcast(in.context().batch); });
    case Op::Lane: return handlerOf(target, [](In in) { in.produce<uint32_t>([](uint32_t i) { return i; }); });
    case Op::Scratch:
        return handlerOf(
            target, [](In in) { in.broadcast(reinterpret_cast<uint64_t>(in.context().scratch) + in.step.immediate); });
    case Op::Ballot: return handlerOf(target, [](In in) { in.broadcast(laneBits(in)); });
    case Op::Any: return handlerOf(target, [](In in) { in.broadcast<uint32_t>(laneBits(in) != 0 ? 1 : 0); });
    case Op::Load:
    case Op::Store: return access(instruction, traits, target);
    case Op::Atomic:
        return ir::semantics::visitType(instruction.type, [&]<typename T>(T) {
            constexpr size_t kCount = static_cast<size_t>(ir::AtomicOp::CompareExchange) + 1;
            return atomic<T>(static_cast<uint8_t>(atomicOpOf(instruction)), std::make_index_sequence<kCount>{});
        });
    case Op::Prefetch: return handlerOf(target, [](In) {});
    case Op::Fence: return handlerOf(target, [](In) { std::atomic_thread_fence(std::memory_order_seq_cst); });
    case Op::Call: return handlerOf(target, [](In in) { call(in); });
    case Op::Barrier: return waitAtBarrier;
    case Op::Break: return jumpIf;
    case Op::End: return jump;
    case Op::QuadSwizzle:
    case Op::Shuffle:
    case Op::Declare:
    case Op::Get:
    case Op::Set: {
        const ir::Type type = instruction.op == Op::Set ? traits.typeOfA : instruction.type;
        return ir::sizeBytes(type) == 8 ? move<uint64_t>(instruction.op, target)
                                        : move<uint32_t>(instruction.op, target);
    }
    case SCORIA_ARITHMETIC_OPS: break;
    case Op::Constant:
    case Op::Opaque:
    case Op::Block:
    case Op::Loop: refuseOperation(instruction.op);
    }
    if (const Handler common = Common::find(instruction.op, target);
        common != nullptr && instruction.type == ir::Type::F32) {
        return common;
    }
    return ir::semantics::visitArithmetic(
        instruction, traits.typeOfA, [&]<typename Lambda>(Lambda) { return handlerOf(target, Arithmetic<Lambda>{}); });
}

} // namespace scoria::jit
