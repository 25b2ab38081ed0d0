#include "jit/passes/access_groups.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace scoria::ir {
namespace {

/// Bounds the search, and how far a load can be from the rest of its group.
constexpr size_t kMaxOpenGroups = 32;

class Grouper {
public:
    Grouper(const std::vector<Instruction>& code, const Shapes& shapes) : code_(code), shapes_(shapes) {}

    std::unordered_map<Id, AccessGroup> run() {
        for (Id id = 0; id < code_.size(); ++id) {
            const Instruction& instruction = code_[id];
            if (instruction.op == Op::Load) {
                addLoad(id);
            } else if (instruction.op == Op::Store) {
                addStore(id);
            } else if (!isPure(instruction) && instruction.op != Op::Get && instruction.op != Op::Ballot) {
                openLoads_.clear();
                closeStores();
            }
        }
        closeStores();
        for (auto& [place, group] : groups_) {
            std::sort(group.begin(), group.end(), [&](Id a, Id b) {
                return std::pair(firstByte(code_[a]), a) < std::pair(firstByte(code_[b]), b);
            });
        }
        return std::move(groups_);
    }

private:
    [[nodiscard]] bool canJoin(const AccessGroup& group, const Instruction& access) const {
        const Pattern pattern = patternOf(access, shapes_);
        if ((pattern != Pattern::Scattered && pattern != Pattern::QuadSame) || (access.flags & kVolatile) != 0) {
            return false;
        }
        return std::all_of(group.begin(), group.end(), [&](Id id) {
            const Instruction& member = code_[id];
            const bool overlaps = firstByte(member) < endByte(access) && firstByte(access) < endByte(member);
            const int64_t span =
                std::max(endByte(member), endByte(access)) - std::min(firstByte(member), firstByte(access));
            return member.a == access.a && member.b == access.b && member.c == access.c &&
                   member.flags == access.flags && patternOf(member, shapes_) == pattern && span <= kMaxGroupBytes &&
                   !(overlaps && access.op == Op::Store);
        });
    }

    void addLoad(Id id) {
        if (!isPure(code_[id])) {
            closeStores();
        }
        for (const Id first : openLoads_) {
            if (canJoin(groups_[first], code_[id])) {
                groups_[first].push_back(id);
                return;
            }
        }
        groups_[id] = {id};
        if (patternOf(code_[id], shapes_) >= Pattern::QuadSame) {
            openLoads_.push_back(id);
        }
        if (openLoads_.size() > kMaxOpenGroups) {
            openLoads_.erase(openLoads_.begin());
        }
    }

    void addStore(Id id) {
        std::erase_if(openLoads_, [&](Id first) { return !isPure(code_[first]); });
        if (!canJoin(openStores_, code_[id])) {
            closeStores();
        }
        openStores_.push_back(id);
    }

    void closeStores() {
        if (!openStores_.empty()) {
            groups_[openStores_.back()] = openStores_;
            openStores_.clear();
        }
    }

    const std::vector<Instruction>& code_;
    const Shapes& shapes_;
    std::unordered_map<Id, AccessGroup> groups_;
    std::vector<Id> openLoads_;
    AccessGroup openStores_;
};

} // namespace

Pattern patternOf(const Instruction& access, const Shapes& shapes) {
    if (shapes.hasUniformAddress(access) && shapes.isUniform(access.c) && shapes.isUniform(access.d)) {
        return Pattern::Uniform;
    }
    if (shapes.isUniform(access.a) && shapes.of(access.b) == Shape{.stride = access.detail}) {
        return Pattern::Contiguous;
    }
    if ((access.flags & kQuadRun) != 0) {
        return Pattern::QuadRun;
    }
    return (access.flags & kQuadSame) != 0 && access.op == Op::Load ? Pattern::QuadSame : Pattern::Scattered;
}

std::unordered_map<Id, AccessGroup> findAccessGroups(const std::vector<Instruction>& code, const Shapes& shapes) {
    return Grouper(code, shapes).run();
}

std::vector<Chunk> chunksOf(const std::vector<Instruction>& code, const AccessGroup& group, int64_t maxBytes,
                            bool allowsThreeWords) {
    const auto endOf = [&](Id id) { return endByte(code[id]) - firstByte(code[group[0]]); };
    const int64_t groupEnd = endOf(std::ranges::max(group, {}, endOf));
    std::vector<Chunk> chunks;
    for (std::vector<Id> rest = group; !rest.empty();) {
        const int64_t start = firstByte(code[rest[0]]) - firstByte(code[group[0]]);
        Chunk& chunk = chunks.emplace_back();
        for (int64_t limit = maxBytes; chunk.bytes == 0; limit /= 2) {
            int64_t end = start;
            for (const Id id : rest) {
                end = endOf(id) <= start + limit ? std::max(end, endOf(id)) : end;
            }
            const auto bytes = static_cast<int64_t>(std::bit_ceil(static_cast<uint64_t>(end - start)));
            if (bytes <= groupEnd) {
                chunk = {std::min(start, groupEnd - bytes), static_cast<uint32_t>(bytes)};
            } else if (end - start == 12 && allowsThreeWords) {
                chunk = {start, 12};
            }
        }
        const auto isInside = [&](Id id) { return endOf(id) <= chunk.start + chunk.bytes; };
        std::ranges::copy_if(rest, std::back_inserter(chunk.members), isInside);
        std::erase_if(rest, isInside);
    }
    return chunks;
}

void forEachRecord(const std::vector<Instruction>& code, const AccessGroup& stores,
                   FunctionRef<void(const Instruction&, std::span<const Id>)> visit) {
    for (size_t i = 0; i < stores.size();) {
        const Instruction& first = code[stores[i]];
        std::array<Id, 4> values = {first.d};
        size_t count = 0;
        for (; count < values.size() && i + count < stores.size(); ++count) {
            const Instruction& next = code[stores[i + count]];
            if (next.detail != 4 || next.immediate != first.immediate + 4 * count) {
                break;
            }
            values[count] = next.d;
        }
        count = std::max<size_t>(std::bit_floor(count), 1);
        visit(first, std::span(values).first(count));
        i += count;
    }
}

} // namespace scoria::ir
