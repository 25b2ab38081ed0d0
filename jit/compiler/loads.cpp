// A group of loads, with code of its own for each Pattern of addresses.
#include "jit/compiler/memory.hpp"

#include <algorithm>

namespace scoria::compiler {
namespace {

using ir::Chunk;
using ir::Id;
using ir::kNone;

class LoadEmitter : GroupEmitter {
public:
    using GroupEmitter::GroupEmitter;

    void emit() {
        const Pattern pattern = patternOf(first_, values_.shapes());
        if (pattern == Pattern::Uniform) {
            define(group_[0], uniform());
            return;
        }
        condition_ = values_.condition(first_.c);
        if (pattern == Pattern::Contiguous) {
            define(group_[0], contiguous());
        } else if (pattern == Pattern::QuadRun) {
            define(group_[0], quadRuns());
        } else if (pattern == Pattern::Scattered && group_.size() == 1) {
            define(group_[0], mayShareLines() ? fromTwoLines() : gather());
        } else {
            records(pattern == Pattern::QuadSame);
        }
    }

private:
    void define(Id id, Node bits) {
        const ir::Type type = values_.code()[id].type;
        values_.define(id, e_.bitcast(e_.resize(bits, 8 * ir::sizeBytes(type)), like(bits, e_.scalarType(type))));
    }

    Node masked(Node value) {
        return condition_ == nullptr ? value : e_.select(condition_, value, LLVMConstNull(typeOf(value)));
    }
    [[nodiscard]] bool mayReadAllLanes() const { return condition_ == nullptr || mayTouchMaskedLanes(first_); }
    [[nodiscard]] bool hasMaskedLoads() const {
        return e_.target().hasMaskRegisters || (e_.target().hasMaskedLoads && first_.detail >= 4);
    }

    Node maskedLoad(NodeType element, Node address, Node condition) {
        NodeType type = like(condition, element);
        return e_.intrinsic("llvm.masked.load", {type, e_.pointer()},
                            {address, e_.int32(1), condition, LLVMConstNull(type)});
    }

    Node uniform() {
        Node address = context_.firstAddress(first_);
        if (first_.c != kNone) {
            // Rounding the displacement lets the members of one matrix or structure share the choice.
            const int64_t within = firstByte(first_) & (Emitter::kZeroBytes / 2 - 1);
            address = e_.advance(e_.select(values_.scalar(first_.c), e_.advance(address, -within), e_.zeros()), within);
        }
        return e_.load(element_, address, isVolatile_);
    }

    Node contiguous() {
        Node address = context_.firstAddress(first_);
        const auto whole = [&] { return e_.load(vectorOf(element_, e_.width()), address, isVolatile_); };
        if (mayReadAllLanes()) {
            return masked(whole());
        }
        if (hasMaskedLoads()) {
            return maskedLoad(element_, address, condition_);
        }
        return e_.choose(e_.all(condition_), whole, [&] { return laneByLane(); });
    }

    Node quadRuns() {
        if (!mayReadAllLanes() && !hasMaskedLoads()) {
            return laneByLane();
        }
        LaneAddresses addresses(context_, first_, nullptr);
        std::vector<Node> quads;
        for (uint32_t lane = 0; lane < e_.width(); lane += 4) {
            Node address = addresses.at(lane);
            quads.push_back(mayReadAllLanes() ? e_.load(vectorOf(element_, 4), address, isVolatile_)
                                              : maskedLoad(element_, address, e_.slice(condition_, lane, 4)));
        }
        return mayReadAllLanes() ? masked(e_.concatenate(quads)) : e_.concatenate(quads);
    }

    Node eachLane(LaneAddresses& addresses, const Chunk& chunk) {
        std::vector<Node> lanes;
        for (uint32_t lane = 0; lane < e_.width(); ++lane) {
            lanes.push_back(e_.load(e_.integer(8 * chunk.bytes), addresses.at(lane, chunk.start), isVolatile_));
        }
        return e_.build(lanes);
    }

    Node laneByLane() {
        LaneAddresses addresses(context_, first_, condition_);
        return eachLane(addresses, {0, first_.detail});
    }

    /// The instruction masks for free and is quick to compile, but it overlaps cache misses poorly, so that textures,
    /// which need no mask, load up to three times as fast lane by lane.
    Node gather() {
        if (!e_.target().hasMaskedLoads || isVolatile_ || first_.detail != 4 || !values_.shapes().isUniform(first_.a) ||
            first_.b == kNone || first_.c == kNone) {
            return laneByLane();
        }
        const bool hasMaskRegisters = e_.target().hasMaskRegisters;
        const char* name = hasMaskRegisters ? "llvm.x86.avx512.mask.gather.dpi.512" : "llvm.x86.avx2.gather.d.d.256";
        Node base = e_.advance(e_.cast(LLVMIntToPtr, values_.scalar(first_.a), e_.pointer()), firstByte(first_));
        Node scale = integerConstant(e_.integer(hasMaskRegisters ? 32 : 8), 1);
        std::vector<Node> parts;
        for (uint32_t lane = 0; lane < e_.width(); lane += e_.nativeWidth()) {
            Node offsets = e_.slice(values_.vector(first_.b), lane, e_.nativeWidth());
            Node mask = e_.slice(values_.vector(first_.c), lane, e_.nativeWidth());
            parts.push_back(e_.intrinsic(name, {}, {LLVMConstNull(typeOf(offsets)), base, offsets, mask, scale}));
        }
        return e_.concatenate(parts);
    }

    [[nodiscard]] bool mayShareLines() const {
        return first_.detail == 4 && !isVolatile_ && e_.target().hasPermute && e_.width() == e_.nativeWidth() &&
               values_.shapes().isUniform(first_.a) && values_.shapes().of(first_.b).isVarying &&
               values_.isIndex(first_.b);
    }

    /// Indices made from invocation numbers mostly fall in the aligned vectors around the first and the last lane:
    /// when they are equal, consecutive, or two rows of a tile. Then two loads and two permutes do.
    Node fromTwoLines() {
        const uint64_t lineBytes = 4 * uint64_t{e_.width()};
        Node base = e_.binary(LLVMAdd, values_.scalar(first_.a), first_.immediate);
        Node misalignment = e_.binary(LLVMAnd, base, lineBytes - 1);
        Node offsets = e_.binary(LLVMAdd, values_.vector(first_.b), e_.splat(e_.resize(misalignment, 32)));
        const uint32_t ends[] = {0, e_.width() - 1};
        Node lines[2] = {};
        Node isInLine[2] = {};
        for (size_t i = 0; i < 2; ++i) {
            lines[i] = e_.binary(LLVMAnd, e_.extract(offsets, ends[i]), ~(lineBytes - 1));
            isInLine[i] = e_.compare(LLVMIntEQ, e_.binary(LLVMAnd, offsets, ~(lineBytes - 4)), e_.splat(lines[i]));
        }
        Node fits = e_.binary(LLVMOr, isInLine[0], isInLine[1]);
        const auto permuted = [&] {
            Node origin = e_.cast(LLVMIntToPtr, e_.binary(LLVMSub, base, misalignment), e_.pointer());
            Node indices = e_.binary(LLVMLShr, offsets, 2);
            Node low = e_.permute(e_.load(typeOf(offsets), e_.advance(origin, lines[0])), indices);
            return e_.select(isInLine[0], low,
                             e_.permute(e_.load(typeOf(offsets), e_.advance(origin, lines[1])), indices));
        };
        return e_.choose(e_.all(condition_ != nullptr ? e_.binary(LLVMAnd, fits, condition_) : fits), permuted,
                         [&] { return gather(); });
    }

    void records(bool quadsAgree) {
        Node lanes = condition_;
        if (quadsAgree && lanes != nullptr) {
            Node mask = e_.cast(LLVMSExt, lanes, like(lanes, e_.integer(32)));
            for (const uint32_t distance : {1U, 2U}) {
                mask = e_.binary(LLVMOr, mask,
                                 e_.shuffle(mask, nullptr, e_.width(), [&](uint32_t i) { return i ^ distance; }));
            }
            lanes = e_.compare(LLVMIntSLT, mask, LLVMConstNull(typeOf(mask)));
        }
        LaneAddresses addresses(context_, first_, lanes);
        const int64_t maxBytes = !quadsAgree && e_.nativeWidth() == 16 ? 32 : 16;
        for (const Chunk& chunk : chunksOf(values_.code(), group_, maxBytes, e_.target().hasMaskedLoads)) {
            const std::vector<Node> words =
                quadsAgree ? wordsOfQuads(addresses, chunk) : wordsOfLanes(addresses, chunk);
            for (const Id id : chunk.members) {
                const ir::Instruction& load = values_.code()[id];
                const auto start = static_cast<uint32_t>(firstByte(load) - firstByte(first_) - chunk.start);
                Node bits = field(words, start, load.detail);
                define(id, quadsAgree ? masked(bits) : bits);
            }
        }
    }

    /// Four or eight words, of which those past `bytes` are zero.
    Node record(Node address, uint32_t bytes) {
        NodeType word = e_.integer(32);
        if (bytes >= 16) {
            return e_.load(vectorOf(word, bytes / 4), address);
        }
        if (bytes == 12) {
            return maskedLoad(word, address, e_.bitcast(integerConstant(e_.integer(4), 7), vectorOf(e_.integer(1), 4)));
        }
        Node low = e_.resize(e_.load(e_.integer(8 * bytes), address), 64);
        return e_.bitcast(e_.build(std::array{low, e_.int64(0)}), vectorOf(word, 4));
    }

    /// The records of `count` lanes, four apart, side by side.
    Node row(LaneAddresses& addresses, const Chunk& chunk, uint32_t firstLane, uint32_t count) {
        std::vector<Node> parts;
        for (uint32_t i = 0; i < count; ++i) {
            parts.push_back(record(addresses.at(firstLane + 4 * i, chunk.start), chunk.bytes));
        }
        return e_.concatenate(parts);
    }

    std::vector<Node> wordsOfQuads(LaneAddresses& addresses, const Chunk& chunk) {
        Node quads = row(addresses, chunk, 0, e_.width() / 4);
        std::vector<Node> words;
        for (uint32_t word = 0; word * 4 < chunk.bytes; ++word) {
            words.push_back(e_.shuffle(quads, nullptr, e_.width(), [&](uint32_t i) { return i / 4 * 4 + word; }));
        }
        return words;
    }

    std::vector<Node> wordsOfLanes(LaneAddresses& addresses, const Chunk& chunk) {
        if (chunk.bytes <= 4) {
            return {e_.resize(eachLane(addresses, chunk), 32)};
        }
        if (chunk.bytes == 8) {
            return pairsOfLanes(addresses, chunk);
        }
        std::array<Node, 4> rows[2] = {};
        for (uint32_t lane = 0; lane < 4; ++lane) {
            if (chunk.bytes <= 16) {
                rows[0][lane] = row(addresses, chunk, lane, e_.width() / 4);
                continue;
            }
            Node low = row(addresses, chunk, lane, 2);
            Node high = row(addresses, chunk, lane + 8, 2);
            for (uint32_t half = 0; half < 2; ++half) {
                rows[half][lane] = e_.shuffle(low, high, 16, [&](uint32_t i) { return i / 4 * 8 + half * 4 + i % 4; });
            }
        }
        std::vector<Node> words;
        for (uint32_t half = 0; half * 16 < chunk.bytes; ++half) {
            const std::array<Node, 4> columns = transposeQuads(e_, rows[half]);
            words.insert(words.end(), columns.begin(), columns.end());
        }
        return words;
    }

    /// The lanes are loaded in the order that lets one shuffle within each 128 bits finish each word.
    std::vector<Node> pairsOfLanes(LaneAddresses& addresses, const Chunk& chunk) {
        const uint32_t width = e_.width();
        Node halves[2] = {};
        for (uint32_t half = 0; half < 2; ++half) {
            std::vector<Node> quads;
            for (uint32_t lane = 2 * half; lane < width; lane += 4) {
                Node low = e_.load(e_.scalarType(ir::Type::F64), addresses.at(lane, chunk.start));
                quads.push_back(e_.build(std::array{low, e_.load(typeOf(low), addresses.at(lane + 1, chunk.start))}));
            }
            halves[half] = e_.bitcast(e_.concatenate(quads), e_.vectorType(ir::Type::F32));
        }
        std::vector<Node> words;
        for (uint32_t word = 0; word < 2; ++word) {
            Node floats = e_.shuffle(halves[0], halves[1], width,
                                     [&](uint32_t i) { return i % 4 / 2 * width + i / 4 * 4 + i % 2 * 2 + word; });
            words.push_back(e_.bitcast(floats, e_.vectorType(ir::Type::I32)));
        }
        return words;
    }

    Node field(const std::vector<Node>& words, uint32_t start, uint32_t bytes) {
        if (bytes == 8) {
            Node high = e_.binary(LLVMShl, e_.resize(field(words, start + 4, 4), 64), 32);
            return e_.binary(LLVMOr, e_.resize(field(words, start, 4), 64), high);
        }
        const uint32_t shift = start % 4 * 8;
        Node bits = shift == 0 ? words[start / 4] : e_.binary(LLVMLShr, words[start / 4], shift);
        if (start % 4 + bytes > 4) {
            bits = e_.binary(LLVMOr, bits, e_.binary(LLVMShl, words[start / 4 + 1], 32 - shift));
        }
        return bytes == 4 ? bits : e_.binary(LLVMAnd, bits, (1U << 8 * bytes) - 1);
    }

    NodeType element_ = e_.integer(8 * first_.detail);
};

} // namespace

void emitLoads(MemoryContext& context, const AccessGroup& group) {
    LoadEmitter(context, group).emit();
}

} // namespace scoria::compiler
