// A group of stores, with code of its own for each Pattern of addresses.
#include "jit/compiler/memory.hpp"

#include <algorithm>
#include <bit>

namespace scoria::compiler {
namespace {

using ir::Id;
using ir::kNone;

class StoreEmitter : GroupEmitter {
public:
    using GroupEmitter::GroupEmitter;

    void emit() {
        const Pattern pattern = patternOf(first_, values_.shapes());
        if (pattern == Pattern::Uniform) {
            uniform();
            return;
        }
        condition_ = values_.condition(first_.c);
        if (pattern == Pattern::Contiguous) {
            contiguous();
        } else if (pattern == Pattern::QuadRun && canStoreRuns()) {
            quadRuns();
        } else if (mayBeContiguous()) {
            testForContiguous();
        } else {
            records();
        }
    }

private:
    /// The integer that a store writes.
    Node narrowed(const ir::Instruction& store, Node value) {
        NodeType bits = like(value, e_.integer(8 * ir::sizeBytes(values_.code()[store.d].type)));
        return e_.resize(e_.bitcast(value, bits), 8 * store.detail);
    }

    Node dataOf(const ir::Instruction& store) { return narrowed(store, values_.vector(store.d)); }

    void uniform() {
        Node address = context_.firstAddress(first_);
        if (first_.c != kNone) {
            address = e_.select(values_.scalar(first_.c), address, context_.discardBuffer);
        }
        e_.store(narrowed(first_, values_.scalar(first_.d)), address, isVolatile_);
    }

    /// AVX2 has masked stores too, but AMD's CPUs take dozens of cycles over each.
    [[nodiscard]] bool canStoreRuns() const {
        return condition_ == nullptr || mayTouchMaskedLanes(first_) || e_.target().hasMaskRegisters;
    }

    void storeRun(Node data, Node address, Node condition) {
        if (condition == nullptr) {
            e_.store(data, address, isVolatile_);
        } else if (e_.target().hasMaskRegisters) {
            e_.intrinsic("llvm.masked.store", {typeOf(data), e_.pointer()}, {data, address, e_.int32(1), condition});
        } else {
            e_.store(e_.select(condition, data, e_.load(typeOf(data), address)), address);
        }
    }

    void storeWholeIf(Node isWhole, Node condition) {
        const auto whole = [&]() -> Node {
            storeRun(dataOf(first_), context_.firstAddress(first_), condition);
            return nullptr;
        };
        e_.choose(isWhole, whole, [&]() -> Node {
            records();
            return nullptr;
        });
    }

    void contiguous() {
        if (canStoreRuns()) {
            storeRun(dataOf(first_), context_.firstAddress(first_), condition_);
        } else {
            storeWholeIf(e_.all(condition_), nullptr);
        }
    }

    [[nodiscard]] bool mayBeContiguous() const {
        return group_.size() == 1 && values_.shapes().isUniform(first_.a) && values_.shapes().of(first_.b).isVarying &&
               values_.isIndex(first_.b);
    }

    void testForContiguous() {
        Node expected = e_.binary(LLVMAdd, e_.splat(values_.scalar(first_.b)), e_.ramp(first_.detail));
        Node fits = e_.compare(LLVMIntEQ, values_.vector(first_.b), expected);
        if (condition_ != nullptr && !e_.target().hasMaskRegisters) {
            storeWholeIf(e_.all(e_.binary(LLVMAnd, fits, condition_)), nullptr);
        } else {
            storeWholeIf(e_.all(fits), condition_);
        }
    }

    /// Two quads may share an address, so each is finished before the next is read.
    void quadRuns() {
        LaneAddresses addresses(context_, first_, nullptr);
        Node data = dataOf(first_);
        for (uint32_t lane = 0; lane < e_.width(); lane += 4) {
            Node condition = nullptr;
            if (condition_ != nullptr) {
                condition = e_.toCondition(e_.slice(values_.vector(first_.c), lane, 4));
            }
            storeRun(e_.slice(data, lane, 4), addresses.at(lane), condition);
        }
    }

    void records() {
        LaneAddresses addresses(context_, first_, condition_);
        std::vector<Node> words;
        int64_t start = 0;
        for (const Id id : group_) {
            const ir::Instruction& store = values_.code()[id];
            const int64_t offset = firstByte(store) - firstByte(first_);
            Node data = dataOf(store);
            if (store.detail < 4 || group_.size() == 1) {
                eachLane(addresses, offset, [&](uint32_t lane) { return e_.extract(data, lane); });
                continue;
            }
            if (offset != start + 4 * std::ssize(words)) {
                storeWords(addresses, start, words);
                words.clear();
                start = offset;
            }
            words.push_back(e_.resize(data, 32));
            if (store.detail == 8) {
                words.push_back(e_.resize(e_.binary(LLVMLShr, data, 32), 32));
            }
        }
        storeWords(addresses, start, words);
    }

    void eachLane(LaneAddresses& addresses, int64_t offset, FunctionRef<Node(uint32_t)> dataOfLane) {
        for (uint32_t lane = 0; lane < e_.width(); ++lane) {
            Node data = dataOfLane(lane);
            e_.store(data, addresses.at(lane, offset), isVolatile_);
        }
    }

    /// Whether the lanes' records of `wordCount` words follow each other with no gap, and a zip is one instruction.
    [[nodiscard]] bool canZip(size_t wordCount) const {
        const ir::Shape offsets = values_.shapes().of(first_.b);
        return e_.nativeWidth() == 16 && condition_ == nullptr && !isVolatile_ && std::has_single_bit(wordCount) &&
               values_.shapes().isUniform(first_.a) && !offsets.isVarying &&
               offsets.stride == 4 * static_cast<int32_t>(wordCount);
    }

    /// Each round zips the first half of the vectors with the second. After the last they are in memory's order.
    void storeZipped(Node address, std::vector<Node> vectors) {
        const uint32_t width = e_.width();
        const size_t count = vectors.size();
        for (size_t zipped = 1; zipped < count; zipped *= 2) {
            const std::vector<Node> before = vectors;
            for (uint32_t i = 0; i < count; ++i) {
                vectors[i] = e_.shuffle(before[i / 2], before[(i + count) / 2], width,
                                        [&](uint32_t lane) { return lane % 2 * width + (i % 2 * width + lane) / 2; });
            }
        }
        for (uint32_t i = 0; i < count; ++i) {
            e_.store(vectors[i], e_.advance(address, int64_t{4} * width * i));
        }
    }

    void storeWords(LaneAddresses& addresses, int64_t start, std::span<const Node> words) {
        if (canZip(words.size())) {
            storeZipped(addresses.at(0, start), {words.begin(), words.end()});
            return;
        }
        while (!words.empty()) {
            const size_t count = std::bit_floor(std::min<size_t>(words.size(), std::min(e_.nativeWidth(), 8U)));
            storeChunk(addresses, start, words.first(count));
            words = words.subspan(count);
            start += 4 * static_cast<int64_t>(count);
        }
    }

    void storeChunk(LaneAddresses& addresses, int64_t start, std::span<const Node> words) {
        const uint32_t width = e_.width();
        if (words.size() == 1) {
            eachLane(addresses, start, [&](uint32_t lane) { return e_.extract(words[0], lane); });
        } else if (words.size() == 2) {
            Node pairs[2] = {};
            for (uint32_t half = 0; half < 2; ++half) {
                Node mixed = e_.shuffle(words[0], words[1], width,
                                        [&](uint32_t i) { return i % 2 * width + i / 4 * 4 + half * 2 + i % 4 / 2; });
                pairs[half] = e_.bitcast(mixed, vectorOf(e_.scalarType(ir::Type::F64), width / 2));
            }
            eachLane(addresses, start,
                     [&](uint32_t lane) { return e_.extract(pairs[lane % 4 / 2], lane / 4 * 2 + lane % 2); });
        } else {
            const std::array<Node, 4> low = transposeQuads(e_, {words[0], words[1], words[2], words[3]});
            const std::array<Node, 4> high =
                words.size() == 8 ? transposeQuads(e_, {words[4], words[5], words[6], words[7]}) : low;
            eachLane(addresses, start, [&](uint32_t lane) {
                return e_.shuffle(low[lane % 4], high[lane % 4], static_cast<uint32_t>(words.size()),
                                  [&](uint32_t i) { return i / 4 * width + lane / 4 * 4 + i % 4; });
            });
        }
    }
};

} // namespace

void emitStores(MemoryContext& context, const AccessGroup& group) {
    StoreEmitter(context, group).emit();
}

} // namespace scoria::compiler
