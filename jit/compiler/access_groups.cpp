#include "jit/compiler/access_groups.hpp"

#include <algorithm>

namespace scoria::compiler {
namespace {

using ir::Id;
using ir::Op;

/// Bounds the search, and how far a load can be from the rest of its group.
constexpr size_t kMaxOpenGroups = 32;

class Grouper {
public:
    Grouper(const std::vector<ir::Instruction>& code, const ir::Shapes& shapes) : code_(code), shapes_(shapes) {}

    std::unordered_map<Id, AccessGroup> run() {
        for (Id id = 0; id < code_.size(); ++id) {
            const ir::Instruction& instruction = code_[id];
            if (instruction.op == Op::Load) {
                addLoad(id);
            } else if (instruction.op == Op::Store) {
                addStore(id);
            } else if (!ir::isPure(instruction) && instruction.op != Op::Get && instruction.op != Op::Ballot) {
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
    [[nodiscard]] bool canJoin(const AccessGroup& group, const ir::Instruction& access) const {
        const Pattern pattern = patternOf(access, shapes_);
        if ((pattern != Pattern::Scattered && pattern != Pattern::QuadSame) || (access.flags & ir::kVolatile) != 0) {
            return false;
        }
        return std::all_of(group.begin(), group.end(), [&](Id id) {
            const ir::Instruction& member = code_[id];
            const bool overlaps = firstByte(member) < endByte(access) && firstByte(access) < endByte(member);
            const int64_t span =
                std::max(endByte(member), endByte(access)) - std::min(firstByte(member), firstByte(access));
            return member.a == access.a && member.b == access.b && member.c == access.c &&
                   member.flags == access.flags && patternOf(member, shapes_) == pattern && span <= kMaxGroupBytes &&
                   !(overlaps && access.op == Op::Store);
        });
    }

    void addLoad(Id id) {
        if (!ir::isPure(code_[id])) {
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
        std::erase_if(openLoads_, [&](Id first) { return !ir::isPure(code_[first]); });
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

    const std::vector<ir::Instruction>& code_;
    const ir::Shapes& shapes_;
    std::unordered_map<Id, AccessGroup> groups_;
    std::vector<Id> openLoads_;
    AccessGroup openStores_;
};

} // namespace

Pattern patternOf(const ir::Instruction& access, const ir::Shapes& shapes) {
    if (shapes.hasUniformAddress(access) && shapes.isUniform(access.c) && shapes.isUniform(access.d)) {
        return Pattern::Uniform;
    }
    if (shapes.isUniform(access.a) && shapes.of(access.b) == ir::Shape{.stride = access.detail}) {
        return Pattern::Contiguous;
    }
    if ((access.flags & ir::kQuadRun) != 0) {
        return Pattern::QuadRun;
    }
    return (access.flags & ir::kQuadSame) != 0 && access.op == Op::Load ? Pattern::QuadSame : Pattern::Scattered;
}

std::unordered_map<Id, AccessGroup> findAccessGroups(const std::vector<ir::Instruction>& code,
                                                     const ir::Shapes& shapes) {
    return Grouper(code, shapes).run();
}

} // namespace scoria::compiler
