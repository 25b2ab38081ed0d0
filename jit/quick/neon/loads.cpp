#include "jit/quick/neon/memory.hpp"

namespace scoria::jit::quick {
namespace {

using ir::Chunk;
using ir::kNone;
using ir::Pattern;

/// The words of a chunk, for a quad.
using ChunkWords = std::array<Vector, 4>;

class LoadSelector {
public:
    LoadSelector(Addresses& addresses, const ir::AccessGroup& group)
        : addresses_(addresses), values_(addresses.values), out_(values_.out), group_(group),
          first_(values_.code[group[0]]) {}

    void run() {
        const Pattern pattern = patternOf(first_, values_.shapes);
        const bool mayReadAllLanes = first_.c == kNone || mayTouchMaskedLanes(first_);
        if (pattern == Pattern::Uniform) {
            const Vector loaded = out_.load(addresses_.uniform(first_), first_.detail);
            values_.define(group_[0], 0, values_.broadcast(loaded, std::max<uint32_t>(first_.detail, 4)));
        } else if (pattern == Pattern::Contiguous && mayReadAllLanes && first_.detail >= 4) {
            values_.defineEach(
                group_[0], [&](uint32_t part) { return masked(addresses_.first(first_, part * kVectorBytes), part); });
        } else if (pattern == Pattern::QuadRun && mayReadAllLanes && first_.detail == 4) {
            addresses_.beginLanes(first_, false);
            values_.defineEach(group_[0],
                               [&](uint32_t quad) { return masked(addresses_.lane(4 * quad, 0, kVectorBytes), quad); });
        } else {
            records(pattern == Pattern::QuadSame && first_.c == kNone);
        }
    }

private:
    Vector masked(const a64::Mem& address, uint32_t part) {
        Vector loaded = out_.load(address);
        return first_.c == kNone ? loaded
                                 : out_.onLanes(Inst::kIdAnd_v, 1, loaded, values_.mask(first_.c, part, first_.detail));
    }

    ChunkWords wordsOf(uint32_t quad, const Chunk& chunk, bool lanesAgree) {
        const auto record = [&](uint32_t lane) {
            return out_.load(addresses_.lane(4 * quad + lane, chunk.start, chunk.bytes), chunk.bytes);
        };
        if (!lanesAgree) {
            return values_.transpose({record(0), record(1), record(2), record(3)});
        }
        const Vector shared = record(0);
        ChunkWords words;
        for (uint32_t word = 0; word * 4 < chunk.bytes; ++word) {
            words[word] = values_.broadcast(shared, 4, word);
        }
        return words;
    }

    Vector field(const ChunkWords& words, uint32_t start, uint32_t bytes) {
        const uint32_t shift = start % 4 * 8;
        Vector bits = out_.shift(Inst::kIdUshr_v, 4, words[start / 4], shift);
        if (start % 4 + bytes > 4) {
            bits =
                out_.onLanes(Inst::kIdOrr_v, 1, bits, out_.shift(Inst::kIdShl_v, 4, words[start / 4 + 1], 32 - shift));
        }
        return bytes == 4 ? bits : out_.onLanes(Inst::kIdAnd_v, 1, bits, out_.splat((1U << 8 * bytes) - 1));
    }

    void defineMember(Id id, uint32_t quad, const Chunk& chunk, const ChunkWords& words) {
        const ir::Instruction& load = values_.code[id];
        const auto start = static_cast<uint32_t>(firstByte(load) - firstByte(first_) - chunk.start);
        if (load.detail <= 4) {
            values_.define(id, quad, load.detail == chunk.bytes ? words[0] : field(words, start, load.detail));
            return;
        }
        const Vector low = field(words, start, 4);
        const Vector high = field(words, start + 4, 4);
        values_.define(id, 2 * quad, out_.onLanes(Inst::kIdZip1_v, 4, low, high));
        values_.define(id, 2 * quad + 1, out_.onLanes(Inst::kIdZip2_v, 4, low, high));
    }

    void records(bool quadsAgree) {
        addresses_.beginLanes(first_, first_.c != kNone);
        for (const Chunk& chunk : chunksOf(values_.code, group_, kVectorBytes, false)) {
            for (uint32_t quad = 0; quad < kLanes / 4; ++quad) {
                const ChunkWords words = wordsOf(quad, chunk, quadsAgree);
                for (const Id id : chunk.members) {
                    defineMember(id, quad, chunk, words);
                }
            }
        }
    }

    Addresses& addresses_;
    Values& values_;
    Listing& out_;
    const ir::AccessGroup& group_;
    const ir::Instruction& first_;
};

} // namespace

void selectLoads(Addresses& addresses, const ir::AccessGroup& group) {
    LoadSelector(addresses, group).run();
}

} // namespace scoria::jit::quick
