#include "jit/spirv/instructions/clock.hpp"

#include "jit/ir/pointer.hpp"

#include <chrono>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

void readClock(uint64_t* nanoseconds, uint64_t /*unused*/, uint64_t /*unused*/) noexcept {
    *nanoseconds = std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

constexpr auto* kReadClock = readClock;

} // namespace

uintptr_t clockAddress() {
    return reinterpret_cast<uintptr_t>(&kReadClock);
}

bool emitClock(Context& context, const Instruction& instruction) {
    if (instruction.opcode() != spv::OpReadClockKHR) {
        return false;
    }
    context.findings.readsClock = true;
    ir::Builder& builder = context.builder;
    const Value slot = builder.allocateScratch(sizeof(uint64_t));
    builder.call(ir::Pointer<const void*>(builder.int64(clockAddress())).load(), slot, slot, slot);
    const Value time = builder.load(ir::Type::I64, {slot}, {.flags = ir::kVolatile});
    const bool isOneNumber = context.values.resultType(instruction).kind == Kind::Int;
    context.values.define(instruction, isOneNumber ? Scalars{time} : Scalars{toInt(time), toInt(time >> 32)});
    return true;
}

} // namespace scoria::jit::spirv
