#include "jit/quick/neon/memory.hpp"

namespace scoria::jit::quick {
namespace {

using ir::kNone;
using ir::Pattern;

class StoreSelector {
public:
    StoreSelector(Addresses& addresses, const ir::AccessGroup& group)
        : addresses_(addresses), values_(addresses.values), out_(values_.out), group_(group),
          first_(values_.code[group[0]]) {}

    void run() {
        const Pattern pattern = patternOf(first_, values_.shapes);
        const bool mayWriteAllLanes = first_.c == kNone || mayTouchMaskedLanes(first_);
        if (pattern == Pattern::Uniform) {
            out_.store(addresses_.uniform(first_), values_.part(first_.d, 0), first_.detail);
        } else if (pattern == Pattern::Contiguous && mayWriteAllLanes && first_.detail >= 4) {
            for (uint32_t part = 0; part < kLanes * first_.detail / kVectorBytes; ++part) {
                storeRun(addresses_.first(first_, part * kVectorBytes), part);
            }
        } else if (pattern == Pattern::QuadRun && mayWriteAllLanes && first_.detail == 4) {
            // Two quads may share an address, so each is finished before the next is read.
            addresses_.beginLanes(first_, false);
            for (uint32_t quad = 0; quad < kLanes / 4; ++quad) {
                storeRun(addresses_.lane(4 * quad, 0, kVectorBytes), quad);
            }
        } else {
            records();
        }
    }

private:
    void storeRun(const a64::Mem& address, uint32_t part) {
        Vector data = values_.part(first_.d, part);
        if (first_.c != kNone) {
            const Vector old = out_.load(address);
            data = out_.select(values_.mask(first_.c, part, first_.detail), data, old);
        }
        out_.store(address, data);
    }

    void eachLane(int64_t offset, uint32_t bytes, Id value) {
        const a64::Gp data = bytes == 8 ? a64::Gp(a64::x2) : a64::Gp(a64::w2);
        const InstId store = bytes == 1 ? Inst::kIdStrb : bytes == 2 ? Inst::kIdStrh : Inst::kIdStr;
        for (uint32_t lane = 0; lane < kLanes; ++lane) {
            values_.extract(data, value, lane);
            out_.emit(store, data, addresses_.lane(lane, offset, bytes));
        }
    }

    /// Two or four words of each lane.
    void eachRecord(int64_t offset, std::span<const Id> words) {
        const auto bytes = static_cast<uint32_t>(4 * words.size());
        for (uint32_t quad = 0; quad < kLanes / 4; ++quad) {
            const auto word = [&](size_t i) { return values_.part(words[i % words.size()], quad); };
            const std::array<Vector, 4> rows = values_.transpose({word(0), word(1), word(2), word(3)});
            for (uint32_t lane = 0; lane < 4; ++lane) {
                out_.store(addresses_.lane(4 * quad + lane, offset, bytes), rows[lane], bytes);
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
