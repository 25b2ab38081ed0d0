// The lane IR: typed SSA for one invocation, with structured control flow, run for 16 invocations at a time.
// Every operation has one exact result for every input, so that each tier and instruction set gives the same bits.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace scoria::ir {

/// Narrower numbers live in I32 and F32; only memory knows 8 and 16 bits. Addresses are I64.
enum class Type : uint8_t { Void, Bool, I32, I64, F32, F64 };

/// An instruction's position in its function, which also names its result.
using Id = uint32_t;
inline constexpr Id kNone = ~Id{0};

enum class Op : uint8_t {
    Constant, ///< The bits in `immediate`.
    Argument, ///< Pointer argument number `immediate`.
    Batch,    ///< The number of this batch within the call. Uniform.
    Lane,     ///< 0 to 15.
    Scratch,  ///< The address of byte `immediate` of this batch's own memory. Uniform.

    // Integer or float, by type. Integers wrap and are signed unless the name says otherwise.
    Add,
    Subtract,
    Multiply,
    Divide, ///< An integer divisor of zero counts as one, and the lowest value over -1 is the lowest value.
    Negate,
    Abs,
    Min, ///< a < b ? a : b, so b if either is NaN.
    Max, ///< a > b ? a : b.
    Equal,
    NotEqual, ///< True for NaN; the other comparisons are false for it.
    Less,
    LessEqual,

    // Integer. And, Or, Xor, Not, Equal and NotEqual take Bool too.
    DivideUnsigned,
    MinUnsigned,
    MaxUnsigned,
    LessUnsigned,
    And,
    Or,
    Xor,
    Not,
    ShiftLeft, ///< Counts are taken modulo the width.
    ShiftRight,
    ShiftRightSigned,
    CountBits,
    CountLeadingZeros, ///< The width, for zero.

    // On an I32 as a pair of 16-bit numbers, each by itself, or as four bytes.
    AddPairs,      ///< Unsigned, and saturating.
    SubtractPairs, ///< Unsigned, and saturating.
    MultiplyPairs, ///< Unsigned. Keeps the high 16 bits of each product.
    MaxPairs,      ///< Signed.
    DotPairs,      ///< Signed. The sum of the two products, as one I32.
    ShuffleBytes,  ///< Each byte of c picks that byte of the result: 0 to 3 from a, 4 to 7 from b, and more for zero.

    // Float, rounded to nearest even, with denormals.
    Fma,
    Sqrt,
    Floor,
    Ceil,
    Truncate,
    RoundEven,

    Select,
    Bitcast,
    Convert,         ///< Between any two number types. NaN and out-of-range floats become the lowest integer.
    ConvertUnsigned, ///< The same for unsigned integers, and from Bool. Floats saturate, and NaN becomes zero.
    FloatToHalf,     ///< F32 to the bits of a half in an I32.
    HalfToFloat,     ///< From the low 16 bits of an I32.

    /// The value a, of which nothing is known until rounding has been settled. It goes round each value that one
    /// variant of a routine knows more about than another, so that all variants round alike.
    Opaque,

    // Across lanes.
    QuadSwizzle, ///< Lane i of each four takes lane (immediate >> 2i) & 3, active or not.
    Shuffle,     ///< The value a of lane b & 15, active or not. Uniform if b is.
    Ballot,      ///< A bit for each active lane where a holds. Uniform.
    /// True if a holds in any lane, active or not, of those that run together. They may be fewer than a batch, and in
    /// what a generator emits it may be true regardless. So it can skip work, but must not decide a result. Uniform.
    Any,

    // Memory, at base a (I64) + offset b (I32, signed) + `immediate`, in the active lanes where c holds.
    Load,     ///< Zero in the other lanes.
    Store,    ///< Of d. Where lanes meet, the highest wins.
    Atomic,   ///< With d, and comparator e, in lane order. Gives the old value.
    Prefetch, ///< A hint that the line at uniform address a, plus `immediate`, will be read. It never faults.
    Fence,    ///< Whatever its ordering, no access moves across it.
    Call,     ///< Of the host function at a, with b, c and d, once a batch. All are uniform I64.
    Barrier,  ///< Every batch of the call reaches it before any goes on.

    // Variables carry values out of regions and round loops.
    Declare, ///< A variable, which starts as zero and lives to the end of its region.
    Get,     ///< Of variable a.
    Set,     ///< Of variable a to b, in the active lanes.

    // Regions nest. A value is visible only in the region that defines it and those inside.
    Block, ///< Runs once.
    Loop,  ///< Repeats until every lane has left.
    Break, ///< The active lanes where b holds go on after the end of region a.
    End,   ///< Of region a.
};

enum class AtomicOp : uint8_t {
    Add,
    And,
    Or,
    Xor,
    Min,
    Max,
    MinUnsigned,
    MaxUnsigned,
    Exchange,
    CompareExchange,
};

/// What an Atomic or a Fence orders among threads, as in C++.
enum class Ordering : uint8_t { Relaxed, Acquire, Release, AcquireRelease };

/// Promises about an operation, which let it run faster. Memory need never be aligned, except for atomics.
enum Flags : uint8_t {
    kNoFlags = 0,
    kMayFuse = 1,   ///< A float multiply and an add or subtract that both have it become one Fma.
    kInvariant = 2, ///< The memory does not change during the call, so the load may be shared and moved.
    kSafe = 4,      ///< The address is readable in every lane, active or not, so only the predicate masks it.
    kQuadSame = 8,  ///< The four lanes of each quad have one address.
    kQuadRun = 16,  ///< The four lanes of each quad have consecutive addresses.
    /// No other thread touches it. With kSafe or kQuadRun, masked lanes may be read and rewritten. With no predicate,
    /// the address is readable in every lane.
    kOwned = 32,
    kVolatile = 64,    ///< Another thread may change the memory, so the access is never merged or moved.
    kStaysRolled = 64, ///< The Loop is as long as it should be. It shares the bit, since a Loop is no access.
    // Hints, which share a bit since no operation takes two.
    kUsual = 128,   ///< The Break is nearly always taken.
    kUnrolls = 128, ///< The shader asks for the Loop to be written out.
    kSweeps = 128,  ///< Later batches will load from further along the way that leads from lane 0 to lane 2.
};

constexpr Flags operator|(Flags a, Flags b) {
    return static_cast<Flags>(static_cast<uint8_t>(a) | static_cast<uint8_t>(b));
}

struct Instruction {
    Op op = Op::Constant;
    Type type = Type::Void;
    Flags flags = kNoFlags;
    uint8_t detail = 0; ///< Bytes accessed by a Load or Store. For an Atomic or a Fence, see detailOf().
    Id a = kNone;
    Id b = kNone;
    Id c = kNone;
    Id d = kNone;
    Id e = kNone;
    uint64_t immediate = 0;
};

constexpr uint8_t detailOf(Ordering ordering, AtomicOp op = {}) {
    return static_cast<uint8_t>(static_cast<uint8_t>(ordering) << 4 | static_cast<uint8_t>(op));
}

constexpr Ordering orderingOf(const Instruction& atomicOrFence) {
    return static_cast<Ordering>(atomicOrFence.detail >> 4);
}

constexpr AtomicOp atomicOpOf(const Instruction& atomic) {
    return static_cast<AtomicOp>(atomic.detail & 15);
}

/// The code for one batch. A call runs it for batches 0 to n - 1, in order unless it has barriers.
/// A lane sees what another lane of its batch stored only after a Fence or a Barrier.
struct Function {
    std::string name; ///< Its kind, such as "index fetch", for statistics and profiles.
    std::vector<Instruction> code;
    uint32_t scratchBytes = 0;
    /// Until then, folding decides which products are fused. So a Builder must never learn to fold more before it.
    bool isRoundingSettled = false;
};

} // namespace scoria::ir
