#include "jit/quick/avx2/memory.hpp"

namespace scoria::jit::quick {
namespace {

using asmjit::imm;
using ir::Chunk;
using ir::kNone;
using ir::Pattern;

/// The words of a chunk, for eight lanes.
using ChunkWords = std::array<Vector, 4>;

class LoadSelector {
public:
    LoadSelector(Addresses& addresses, const ir::AccessGroup& group)
        : addresses_(addresses), values_(addresses.values), out_(values_.out), group_(group),
          first_(values_.code[group[0]]), mayReadAllLanes_(first_.c == kNone || mayTouchMaskedLanes(first_)) {}

    void run() {
        const Pattern pattern = patternOf(first_, values_.shapes);
        const bool isWord = first_.detail == 4;
        if (pattern == Pattern::Uniform) {
            values_.define(group_[0], 0, uniform());
        } else if (pattern == Pattern::Contiguous && (mayReadAllLanes_ || first_.detail >= 4)) {
            contiguous();
        } else if (pattern == Pattern::QuadRun && mayReadAllLanes_ && isWord) {
            quadRuns();
        } else if (group_.size() == 1 && isWord && first_.c != kNone && first_.b != kNone &&
                   values_.shapes.isUniform(first_.a)) {
            gather();
        } else {
            records(pattern == Pattern::QuadSame && first_.c == kNone);
        }
    }

private:
    Vector mask(uint32_t part) { return values_.mask(first_.c, part, first_.detail); }

    Vector masked(const Vector& loaded, uint32_t part) {
        return first_.c == kNone ? loaded : out_.define(kIdVpand, loaded, mask(part));
    }

    Vector uniform() {
        const x86::Mem address = addresses_.uniform(first_);
        if (first_.detail >= 4) {
            return out_.define(first_.detail == 8 ? kIdVpbroadcastq : kIdVpbroadcastd, address);
        }
        out_.emit(kIdMovzx, x86::eax, address);
        return values_.broadcast(x86::eax);
    }

    void contiguous() {
        const x86::Mem start = addresses_.first(first_);
        const InstId whole = first_.detail == 1 ? kIdVpmovzxbd : first_.detail == 2 ? kIdVpmovzxwd : kIdVmovups;
        values_.defineEach(group_[0], [&](uint32_t part) {
            const x86::Mem address =
                start.cloneAdjusted(int64_t{part} * kVectorLanes * std::min<int>(first_.detail, 4));
            return mayReadAllLanes_ ? masked(out_.define(whole, address), part)
                                    : out_.define(kIdVpmaskmovd, mask(part), address);
        });
    }

    void quadRuns() {
        addresses_.beginLanes(first_, false);
        values_.defineEach(group_[0], [&](uint32_t part) { return masked(row(part * kVectorLanes, {0, 16}), part); });
    }

    void gather() {
        x86::Mem address = addresses_.first({.a = first_.a, .immediate = first_.immediate});
        values_.defineEach(group_[0], [&](uint32_t part) {
            const Vector result = out_.copy(out_.splat(0));
            const Vector spentMask = out_.copy(mask(part));
            address.setIndex(values_.part(first_.b, part));
            out_.add(Form::Update, kIdVpgatherdd, result, address, spentMask);
            return result;
        });
    }

    Vector record(uint32_t lane, const Chunk& chunk) {
        const x86::Mem address = addresses_.lane(lane, chunk.start, chunk.bytes);
        if (chunk.bytes < 4) {
            out_.emit(kIdMovzx, x86::edx, address);
            return out_.defineHalf(kIdVmovd, x86::edx);
        }
        return out_.defineHalf(chunk.bytes == 4 ? kIdVmovd : chunk.bytes == 8 ? kIdVmovq : kIdVmovups, address);
    }

    /// The records of a lane and of the one four further on.
    Vector row(uint32_t lane, const Chunk& chunk) {
        const Vector low = record(lane, chunk);
        if (chunk.bytes < 16) {
            return values_.join(low, record(lane + 4, chunk));
        }
        return out_.define(kIdVinserti128, low, addresses_.lane(lane + 4, chunk.start, 16), imm(1));
    }

    /// The records of as many lanes as fill half a vector, with a word or more for each.
    Vector packed(uint32_t lane, const Chunk& chunk) {
        const uint32_t stepBytes = std::max(chunk.bytes, 4U);
        const InstId insert = chunk.bytes == 1   ? kIdVpinsrb
                              : chunk.bytes == 2 ? kIdVpinsrw
                              : chunk.bytes == 4 ? kIdVpinsrd
                                                 : kIdVpinsrq;
        Vector result = record(lane, chunk);
        for (uint32_t i = 1; i < 16 / stepBytes; ++i) {
            result = out_.defineHalf(insert, result.xmm(), addresses_.lane(lane + i, chunk.start, chunk.bytes),
                                     imm(i * stepBytes / chunk.bytes));
        }
        return result;
    }

    Vector packedRow(uint32_t lane, const Chunk& chunk) {
        const Vector low = packed(lane, chunk);
        return values_.join(low, packed(lane + 4, chunk));
    }

    ChunkWords wordsOfLanes(uint32_t lane, const Chunk& chunk) {
        if (chunk.bytes == 16) {
            return values_.transpose(
                {row(lane, chunk), row(lane + 1, chunk), row(lane + 2, chunk), row(lane + 3, chunk)});
        }
        const Vector first = packedRow(lane, chunk);
        if (chunk.bytes <= 4) {
            return {first};
        }
        const Vector second = packedRow(lane + 2, chunk);
        return {out_.define(kIdVshufps, first, second, imm(0x88)), out_.define(kIdVshufps, first, second, imm(0xdd))};
    }

    ChunkWords wordsOfQuads(uint32_t lane, const Chunk& chunk) {
        const Vector quads = row(lane, chunk);
        ChunkWords words;
        for (uint32_t word = 0; word * 4 < chunk.bytes; ++word) {
            words[word] = out_.define(kIdVpshufd, quads, imm(word * 0x55));
        }
        return words;
    }

    Vector field(const ChunkWords& words, uint32_t start, uint32_t bytes) {
        const uint32_t shift = start % 4 * 8;
        Vector bits = shift == 0 ? words[start / 4] : out_.shift(kIdVpsrld, words[start / 4], shift);
        if (start % 4 + bytes > 4) {
            bits = out_.define(kIdVpor, bits, out_.shift(kIdVpslld, words[start / 4 + 1], 32 - shift));
        }
        return bytes == 4 ? bits : out_.define(kIdVpand, bits, out_.splat((1U << 8 * bytes) - 1));
    }

    void defineMember(Id id, uint32_t part, const Chunk& chunk, const ChunkWords& words) {
        const ir::Instruction& load = values_.code[id];
        const auto start = static_cast<uint32_t>(firstByte(load) - firstByte(first_) - chunk.start);
        if (load.detail <= 4) {
            const bool isAll = load.detail == chunk.bytes;
            values_.define(id, part, isAll ? words[0] : field(words, start, load.detail));
            return;
        }
        const Vector low = field(words, start, 4);
        const Vector high = field(words, start + 4, 4);
        const Vector early = out_.define(kIdVpunpckldq, low, high);
        const Vector late = out_.define(kIdVpunpckhdq, low, high);
        values_.define(id, 2 * part, values_.join(early, late));
        values_.define(id, 2 * part + 1, out_.define(kIdVperm2i128, early, late, imm(0x31)));
    }

    void records(bool quadsAgree) {
        addresses_.beginLanes(first_, first_.c != kNone);
        for (const Chunk& chunk : chunksOf(values_.code, group_, 16, false)) {
            for (uint32_t lane = 0; lane < kLanes; lane += kVectorLanes) {
                const ChunkWords words = quadsAgree ? wordsOfQuads(lane, chunk) : wordsOfLanes(lane, chunk);
                for (const Id id : chunk.members) {
                    defineMember(id, lane / kVectorLanes, chunk, words);
                }
            }
        }
    }

    Addresses& addresses_;
    Values& values_;
    Listing& out_;
    const ir::AccessGroup& group_;
    const ir::Instruction& first_;
    bool mayReadAllLanes_;
};

} // namespace

void selectLoads(Addresses& addresses, const ir::AccessGroup& group) {
    LoadSelector(addresses, group).run();
}

} // namespace scoria::jit::quick
