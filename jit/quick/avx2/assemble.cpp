#include "jit/quick/avx2/assemble.hpp"

#include "jit/quick/avx2/frame.hpp"
#include "jit/quick/common/allocator.hpp"

namespace scoria::jit::quick {
namespace {

using namespace x86::Inst;

class Encoder final : public Allocator {
public:
    Encoder(Listing& listing, MemoryNeeds memory, x86::Assembler& out)
        : Allocator(listing, memory, out, 16), out_(out) {}

private:
    static x86::Mem addressOf(Home home) {
        const auto offset = static_cast<int32_t>(home.offset);
        return home.area == Area::Constants
                   ? x86::ptr(Listing::kHeader, offset)
                   : x86::ptr(home.area == Area::BatchFrame ? kBatchFrame : kCallFrame, offset);
    }

    void emitLoad(uint32_t reg, Home home) override { put(kIdVmovaps, x86::ymm(reg), addressOf(home)); }
    void emitStore(Home home, uint32_t reg) override { put(kIdVmovaps, addressOf(home), x86::ymm(reg)); }
    void emitMove(uint32_t reg, uint32_t source) override { put(kIdVmovaps, x86::ymm(reg), x86::ymm(source)); }

    void emitCount(uint32_t count) override {
        out_.lea(kInstructionsRun, x86::ptr(kInstructionsRun, static_cast<int32_t>(count)));
    }

    bool emitJump(const Line& line) override {
        out_.emit(line.instruction, line.operands[0]);
        return line.instruction != kIdJmp;
    }

    void emitCall(const Line& line) override {
        out_.vzeroupper();
        put(kIdCall, line.operands[0]);
    }

    void resolve(Line& line, size_t i) override {
        const uint32_t vector = line.vectors[i];
        Operand& operand = line.operands[i];
        if (operand.isMem() && operand.as<x86::Mem>().hasIndex()) {
            operand.as<x86::Mem>().setIndexId(inRegister(vector));
        } else if (operand.isMem() || (i == line.foldable && i != 0 && !isHeld(vector))) {
            ensureStored(vector);
            x86::Mem home =
                addressOf(homeOf(vector)).cloneAdjusted(operand.isMem() ? operand.as<x86::Mem>().offset() : 0);
            home.setSize(operand.size());
            operand = home;
        } else {
            operand.as<x86::Reg>().setId(inRegister(vector));
        }
    }

    /// An FMA overwrites one of its operands, and may have another in memory. That gives it three forms.
    void accumulate(Line& line) override {
        if (diesHeld(line, 2) || !isHeld(line.vectors[1])) {
            swapOperands(line, 1, 2);
        }
        if (!diesHeld(line, 3) && diesHeld(line, 1)) {
            const bool foldsAddend = isHeld(line.vectors[2]);
            line.instruction -= kIdVfmadd231ps - (foldsAddend ? kIdVfmadd213ps : kIdVfmadd132ps);
            swapOperands(line, foldsAddend ? 2 : 3, 2);
        } else {
            swapOperands(line, 2, 3);
            swapOperands(line, 1, 2);
        }
        line.foldable = 3;
        overwriteSecond(line);
    }

    void extract(Line& line) override {
        const Operand& target = line.operands[0];
        if (isHeld(line.vectors[1])) {
            put(target.size() == 8 ? kIdVmovq : kIdVmovd, target, x86::xmm(registerOf(line.vectors[1])));
        } else {
            put(kIdMov, target, addressOf(homeOf(line.vectors[1])));
        }
        moveOn(line, 1);
    }

    x86::Assembler& out_;
};

} // namespace

CompileResult assemble(Listing& listing, MemoryNeeds memory, bool wantsAssembly) {
    x86::Assembler out;
    return Encoder(listing, memory, out).assemble(asmjit::Arch::kX64, wantsAssembly);
}

} // namespace scoria::jit::quick
