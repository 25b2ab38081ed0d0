#include "jit/quick/avx2/memory.hpp"

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::kNone;
using ir::Pattern;

x86::Gp dataRegister(uint32_t bytes) {
    return bytes == 1   ? x86::Gp(x86::dl)
           : bytes == 2 ? x86::Gp(x86::dx)
           : bytes == 4 ? x86::Gp(x86::edx)
                        : x86::Gp(x86::rdx);
}

class StoreSelector {
public:
    StoreSelector(Addresses& addresses, const ir::AccessGroup& group)
        : addresses_(addresses), values_(addresses.values), out_(values_.out), group_(group),
          first_(values_.code[group[0]]) {}

    void run() {
        const Pattern pattern = patternOf(first_, values_.shapes);
        if (pattern == Pattern::Uniform) {
            const x86::Mem address = addresses_.uniform(first_);
            values_.extract(dataRegister(std::max<uint32_t>(first_.detail, 4)), first_.d);
            out_.emit(kIdMov, address, dataRegister(first_.detail));
        } else if (pattern == Pattern::Contiguous && first_.detail >= 4) {
            contiguous();
        } else if (pattern == Pattern::QuadRun && first_.detail == 4) {
            quadRuns();
        } else {
            records();
        }
    }

private:
    /// `mask` is ignored if there is no predicate.
    void storeRun(const x86::Mem& address, const x86::Vec& data, const x86::Vec& mask) {
        if (first_.c == kNone) {
            out_.emit(kIdVmovups, address, data);
        } else if (!mayTouchMaskedLanes(first_)) {
            out_.emit(kIdVpmaskmovd, address, mask, data);
        } else if (data.isYmm()) {
            out_.emit(kIdVmovups, address, out_.define(kIdVblendvps, out_.define(kIdVmovups, address), data, mask));
        } else {
            const Vector old = out_.defineHalf(kIdVmovups, address);
            out_.emit(kIdVmovups, address, out_.defineHalf(kIdVblendvps, old.xmm(), data, mask).xmm());
        }
    }

    void contiguous() {
        const x86::Mem start = addresses_.first(first_);
        for (uint32_t part = 0; part < kLanes * first_.detail / kVectorBytes; ++part) {
            storeRun(start.cloneAdjusted(int64_t{part} * kVectorBytes), values_.part(first_.d, part),
                     first_.c != kNone ? values_.mask(first_.c, part, first_.detail) : Vector());
        }
    }

    /// Two quads may share an address, so each is finished before the next is read.
    void quadRuns() {
        addresses_.beginLanes(first_, false);
        for (uint32_t quad = 0; quad < kLanes / 4; ++quad) {
            const x86::Xmm data = values_.quad(first_.d, quad);
            const x86::Xmm mask = first_.c != kNone ? values_.quad(first_.c, quad) : x86::Xmm();
            storeRun(addresses_.lane(4 * quad, 0, 16), data, mask);
        }
    }

    void eachLane(int64_t offset, uint32_t bytes, Id value) {
        const uint32_t laneBytes = std::max(bytes, 4U);
        for (uint32_t lane = 0; lane < kLanes; ++lane) {
            const Vector part = values_.part(value, lane * laneBytes / kVectorBytes);
            out_.emit(kIdMov, dataRegister(laneBytes), Listing::home(part, lane * laneBytes % kVectorBytes, laneBytes));
            out_.emit(kIdMov, addresses_.lane(lane, offset, bytes), dataRegister(bytes));
        }
    }

    /// Two or four words of each lane.
    void eachRecord(int64_t offset, std::span<const Id> words) {
        const auto bytes = static_cast<uint32_t>(4 * words.size());
        for (uint32_t part = 0; part < kLanes / kVectorLanes; ++part) {
            const auto word = [&](size_t i) { return values_.part(words[i], part); };
            const std::array<Vector, 4> rows =
                bytes == 16 ? values_.transpose({word(0), word(1), word(2), word(3)})
                            : std::array{out_.define(kIdVpunpckldq, word(0), word(1)),
                                         out_.define(kIdVpunpckhdq, word(0), word(1)), Vector(), Vector()};
            x86::Xmm pairs;
            for (uint32_t lane = 0; lane < kVectorLanes; ++lane) {
                const x86::Mem address = addresses_.lane(part * kVectorLanes + lane, offset, bytes);
                if (bytes == 8) {
                    pairs = lane % 2 == 0 ? values_.half(rows[lane % 4 / 2], lane / 4) : pairs;
                    out_.emit(lane % 2 == 0 ? kIdVmovq : kIdVmovhps, address, pairs);
                } else if (lane < 4) {
                    out_.emit(kIdVmovups, address, rows[lane].xmm());
                } else {
                    out_.emit(kIdVextracti128, address, rows[lane - 4], imm(1));
                }
            }
        }
    }

    void records() {
        addresses_.beginLanes(first_, first_.c != kNone);
        forEachRecord(values_.code, group_, [&](const ir::Instruction& store, std::span<const Id> words) {
            const int64_t offset = firstByte(store) - firstByte(first_);
            words.size() == 1 ? eachLane(offset, store.detail, store.d) : eachRecord(offset, words);
        });
    }

    Addresses& addresses_;
    Values& values_;
    Listing& out_;
    const ir::AccessGroup& group_;
    const ir::Instruction& first_;
};

} // namespace

void selectStores(Addresses& addresses, const ir::AccessGroup& group) {
    StoreSelector(addresses, group).run();
}

} // namespace scoria::jit::quick
