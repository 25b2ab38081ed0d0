#include "jit/quick/neon/assemble.hpp"

#include "jit/quick/common/allocator.hpp"
#include "jit/quick/neon/frame.hpp"

namespace scoria::jit::quick {
namespace {

using a64::Inst;
using asmjit::imm;

/// A conditional branch reaches 1 MiB, and no line comes to more than this with its loads and spills.
constexpr size_t kMaxBytesPerLine = 64;
constexpr size_t kBranchReachBytes = 1 << 20;

class Encoder final : public Allocator {
public:
    Encoder(Listing& listing, MemoryNeeds memory, a64::Assembler& out)
        : Allocator(listing, memory, out, 32), out_(out),
          branchesReach_(listing.lines().size() * kMaxBytesPerLine < kBranchReachBytes) {}

private:
    void begin() override {
        const size_t headBytes = out_.offset();
        const Label entry = out_.newLabel();
        out_.bind(entry);
        out_.adr(kBlobOnEntry, entry);
        out_.mov(a64::x17, imm(headBytes));
        out_.sub(kBlobOnEntry, kBlobOnEntry, a64::x17);
    }

    a64::Mem addressOf(Home home, uint32_t bytes = kVectorBytes, uint32_t lane = 0) {
        const a64::Gp base = home.area == Area::Constants    ? kBlob
                             : home.area == Area::BatchFrame ? kBatchFrame
                                                             : kCallFrame;
        const uint32_t offset = home.offset + lane * bytes;
        if (fitsInAccess(offset, bytes)) {
            return a64::ptr(base, static_cast<int32_t>(offset));
        }
        put(Inst::kIdMov, a64::x17, imm(offset));
        return a64::ptr(base, a64::x17);
    }

    void emitLoad(uint32_t reg, Home home) override { put(Inst::kIdLdr_v, a64::v(reg), addressOf(home)); }
    void emitStore(Home home, uint32_t reg) override { put(Inst::kIdStr_v, a64::v(reg), addressOf(home)); }
    void emitMove(uint32_t reg, uint32_t source) override {
        put(Inst::kIdMov_v, a64::v(reg).b16(), a64::v(source).b16());
    }
    void emitCall(const Line& line) override { put(Inst::kIdBlr, line.operands[0]); }

    void emitCount(uint32_t count) override {
        if (fitsInAccess(count, 1)) {
            out_.add(kInstructionsRun, kInstructionsRun, imm(count));
        } else {
            out_.mov(a64::x17, imm(count));
            out_.add(kInstructionsRun, kInstructionsRun, a64::x17);
        }
    }

    /// A second operand is the condition.
    bool emitJump(const Line& line) override {
        if (line.operands[1].isNone()) {
            out_.emit(line.instruction, line.operands[0]);
            return false;
        }
        const auto condition = static_cast<a64::CondCode>(line.operands[1].as<asmjit::Imm>().value());
        const auto& target = line.operands[0].as<Label>();
        if (branchesReach_) {
            out_.b(condition, target);
            return true;
        }
        const Label next = out_.newLabel();
        out_.b(a64::negateCond(condition), next);
        out_.b(target);
        out_.bind(next);
        return true;
    }

    void resolve(Line& line, size_t i) override { line.operands[i].as<a64::Reg>().setId(inRegister(line.vectors[i])); }

    /// BSL overwrites the mask. If that is still needed, BIT or BIF can overwrite one of the choices instead.
    void accumulate(Line& line) override {
        if (line.instruction == Inst::kIdBsl_v && !diesHeld(line, 1) && (diesHeld(line, 2) || diesHeld(line, 3))) {
            line.operands[1] = line.operands[1].as<Vector>().b16();
            line.instruction = diesHeld(line, 3) ? Inst::kIdBit_v : Inst::kIdBif_v;
            if (line.instruction == Inst::kIdBif_v) {
                swapOperands(line, 2, 3);
            }
            swapOperands(line, 1, 3);
        }
        overwriteSecond(line);
    }

    void extract(Line& line) override {
        auto& source = line.operands[1].as<a64::Vec>();
        const bool extendsSign = line.instruction == Inst::kIdSmov_v;
        if (isHeld(line.vectors[1])) {
            source.setId(registerOf(line.vectors[1]));
            put(line.instruction, line.operands[0], source);
        } else {
            const uint32_t bytes = extendsSign ? 4 : line.operands[0].size();
            put(extendsSign ? Inst::kIdLdrsw : Inst::kIdLdr, line.operands[0],
                addressOf(homeOf(line.vectors[1]), bytes, source.elementIndex()));
        }
        moveOn(line, 1);
    }

    a64::Assembler& out_;
    bool branchesReach_;
};

} // namespace

CompileResult assemble(Listing& listing, MemoryNeeds memory, bool wantsAssembly) {
    a64::Assembler out;
    return Encoder(listing, memory, out).assemble(asmjit::Arch::kAArch64, wantsAssembly);
}

} // namespace scoria::jit::quick
